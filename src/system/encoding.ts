import {isUtf8} from 'node:buffer'
import type {ErrorFactory, X402Error} from './errors.js'

/** Stands in decoded text for bytes that were not in its encoding. */
export const STRAY = '\uFFFD'

export interface Decoded {
  text: string
  /** Whether some bytes could not be read. That is harmless as long as they lie in comments. */
  hasStrays: boolean
}

function decodeUtf32(bytes: Buffer, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  return Array.from({length: bytes.length >> 2}, (_, index) => {
    const code = view.getUint32(index * 4, isLittleEndian)
    return code > 0x10_ffff ? STRAY : String.fromCodePoint(code)
  }).join('')
}

/** Undefined unless a BOM, or a zero byte in the first character, says that the text is UTF-16 or UTF-32. */
function decodeWide(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4)
  if (start === 'fffe0000' || start === '0000feff') return decodeUtf32(bytes, start === 'fffe0000')
  if (/^(fffe|(?!00)..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes)
  return /^(feff|00(?!00)..)/.test(start) ? new TextDecoder('utf-16be').decode(bytes) : undefined
}

/** A file that a person wrote for us to read, as clean text: no BOM, LF endings, no Ctrl+Z at the end. */
export function decodeText(bytes: Buffer): Decoded {
  const wide = decodeWide(bytes)
  const text = (wide ?? bytes.toString('utf8'))
    .replace(/^\uFEFF+/, '')
    .replaceAll(/\r\r?\n?/g, (found) => (found === '\r\r' ? '\n\n' : '\n'))
  return {
    text: text.endsWith('\u001A') ? text.slice(0, -1) : text,
    hasStrays: wide === undefined ? !isUtf8(bytes) : wide.includes(STRAY),
  }
}

/** Legacy code pages cannot be told apart, and a wrong guess would garble names in silence. */
export function unknownEncoding(file: string, line: number, makeError: ErrorFactory): X402Error {
  return makeError({
    code: 'unknown-encoding',
    message: `${file} is neither UTF-8 nor UTF-16; it may be in a legacy code page such as Windows-1252.`,
    fix: `Save the file again as UTF-8. What line ${line} says depends on the code page.`,
    file,
    line,
  })
}
