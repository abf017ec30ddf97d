import zlib from 'node:zlib'

export type Crc32 = (bytes: Buffer, before?: number) => number

export function tableCrc32(): Crc32 {
  const table = Uint32Array.from({length: 256}, (_, byte) => {
    let value = byte
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xed_b8_83_20 : 0)
    return value
  })
  return (bytes, before = 0) =>
    ~bytes.reduce((crc, byte) => (crc >>> 8) ^ (table[(crc ^ byte) & 0xff] ?? 0), ~before) >>> 0
}

/** Node has its own only since 20.15. */
export function createCrc32(): Crc32 {
  return (zlib as {crc32?: Crc32}).crc32 ?? tableCrc32()
}
