import os from 'node:os'
import path from 'node:path'

/** Cookiecutter copies files with these endings unread, also where they happen to be text, as an ASCII STL is. */
const BINARY_ENDINGS = new Set(
  `3ds 7z aac accdb aif aiff alac ape arrow avi avif avro bin blend bmp bz2 cab class com cr2 cr3 dae db dbf dll dmg dng
  doc docx dwf dwg dxb eot epub exe fbx fit fits flac flv fw gba gif glb gz hdf5 heic heif ico img iso jar jfif jp2 jpeg
  jpg jxl lz lz4 lzma m4a m4v mat mdb mid midi mkv mobi mov mp3 mp4 mpeg mpg msi n64 nds nef nes npy npz o odt ogg ogv
  opus orf otf pages pak parquet pcap pcapng pdf png ppt pptx psd pyc pyo qcow2 rar raw rom sav sfc shp shx smc so
  sqlite sqlite3 step stl stp tar tif tiff ttc ttf usdz vdi vhd vmdk wasm wav webm webp wma wmv woff woff2 xcf xls xlsx
  xz z zip zst`.split(/\s+/),
)

export function hasBinaryEnding(file: string): boolean {
  return BINARY_ENDINGS.has(path.posix.extname(file).slice(1).toLowerCase())
}

/** Python reads text in blocks of this size, and knows the line endings of the blocks that it has read. */
const BLOCK_BYTES = 8192

/** The ending that all lines of the rendered file get. Where the source mixes them, CR wins over LF, and LF over CRLF. */
export function lineEndingOf(source: string): string {
  const firstBreak = source.search(/[\r\n]/)
  if (firstBreak === -1) return os.EOL
  if (!source.includes('\r')) return '\n'
  const size = (Math.floor(Buffer.byteLength(source.slice(0, firstBreak)) / BLOCK_BYTES) + 1) * BLOCK_BYTES
  const bytes = Buffer.from(source.slice(0, size + 1))
  const seen = bytes.toString('latin1', 0, bytes[size - 1] === 0x0d && bytes[size] === 0x0a ? size + 1 : size)
  if (/\r(?!\n)/.test(seen)) return '\r'
  return /(?<!\r)\n/.test(seen) ? '\n' : '\r\n'
}
