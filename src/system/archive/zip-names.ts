import {isUtf8} from 'node:buffer'
import type {Crc32} from './crc.js'

const UNICODE_PATH_FIELD = 0x70_75
/** The upper half of code page 437, which the zip format prescribes and TextDecoder lacks. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0'

/** The UTF-8 name that Info-ZIP, WinZip and 7-Zip put beside a legacy one. Its CRC says whether it is still current. */
function unicodePath(extra: Buffer, nameCrc: number): string | undefined {
  for (let at = 0; at + 9 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === UNICODE_PATH_FIELD && extra.readUInt32LE(at + 5) === nameCrc)
      return extra.toString('utf8', at + 9, at + 4 + extra.readUInt16LE(at + 2))
  }
  return undefined
}

/** An entry's name with `/` between its parts. The UTF-8 flag is not asked, as macOS leaves it unset. */
export function decodeZipName(raw: Buffer, extra: Buffer, crc32: Crc32): {name: string; isGuessed: boolean} {
  const known = unicodePath(extra, crc32(raw)) || (isUtf8(raw) ? raw.toString('utf8') : undefined)
  const name = known ?? Array.from(raw, (byte) => CP437[byte - 0x80] ?? String.fromCodePoint(byte)).join('')
  return {name: name.replaceAll('\\', '/'), isGuessed: known === undefined}
}
