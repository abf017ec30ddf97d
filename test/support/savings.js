// The ways in which editors and shells put the same text on disk.
export const latin1 = (text) => Buffer.from(text, 'latin1')

const crlf = (text) => text.replaceAll('\n', '\r\n')
const utf16 = (text) => Buffer.from(text, 'utf16le')
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)

export const SAVINGS = {
  'a BOM': (text) => `\uFEFF${text}`,
  'two BOMs': (text) => `\uFEFF\uFEFF${text}`,
  CRLF: crlf,
  'CRLF converted twice': (text) => crlf(crlf(text)),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a final Ctrl+Z': (text) => `${crlf(text)}\u001A`,
  'UTF-16': (text) => utf16(`\uFEFF${crlf(text)}`),
  'UTF-16 without a BOM': utf16,
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'big-endian UTF-16 without a BOM': (text) => utf16(text).swap16(),
  'UTF-32': (text) => utf32(`\uFEFF${text}`),
}
