import fs from 'node:fs'
import {cutArchive, emptyArchive, notAnArchive, unsupportedArchive} from './failures.js'

export type ArchiveKind = 'zip' | 'tar' | 'gzip'

const TAR_BLOCK = 512
const OTHER_FORMATS = {xz: '\xFD7zXZ', bzip2: 'BZh', zstd: '(\xB5/\xFD', '7z': "7z\xBC\xAF'", RAR: 'Rar!'}

/** Up to `length` bytes; fewer where the file ends. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length)
  return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, position))
}

export function firstBytes(file: string, length: number): Buffer {
  const descriptor = fs.openSync(file, 'r')
  try {
    return readAt(descriptor, 0, length)
  } finally {
    fs.closeSync(descriptor)
  }
}

/** By the header's own checksum, as the oldest tars have no magic word. */
export function startsAsTar(bytes: Buffer): boolean {
  if (bytes.length < TAR_BLOCK) return false
  const header = bytes.subarray(0, TAR_BLOCK)
  const sum = header.reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 0x20 : byte), 0)
  return header.every((byte) => byte === 0) || Number.parseInt(header.toString('latin1', 148, 156), 8) === sum
}

/** Tells the kind by the first bytes, since a name or a content type often misleads. Throws for anything else. */
export function kindOf(file: string, label: string): ArchiveKind {
  const bytes = firstBytes(file, TAR_BLOCK)
  const text = bytes.toString('latin1')
  if (bytes.length === 0) throw emptyArchive(label)
  if (startsAsTar(bytes)) return 'tar'
  if (['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].some((magic) => text.startsWith(magic))) return 'zip'
  if (text.startsWith('\x1F\x8B')) return 'gzip'
  if (bytes.length < TAR_BLOCK && text.startsWith('ustar', 257)) throw cutArchive(label)
  const [format] = Object.entries(OTHER_FORMATS).find(([, magic]) => text.startsWith(magic)) ?? []
  if (format) throw unsupportedArchive(label, `the ${format} format`)
  const start = bytes.toString('utf8').trimStart()
  if (start.startsWith('<')) throw notAnArchive(label, 'a web page (HTML or XML)')
  if (start.startsWith('version https://git-lfs')) throw notAnArchive(label, 'a Git LFS pointer')
  throw notAnArchive(label, /^[[{]/.test(start) ? 'a JSON document' : 'some other kind of file')
}
