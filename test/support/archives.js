// Archives built byte by byte, so that a test can say what no honest tool would write.
import {createHash} from 'node:crypto'
import zlib from 'node:zlib'

/** Little-endian fields, each `[bytes, value]`. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(8)
      field.writeBigUInt64LE(BigInt(value))
      return field.subarray(0, bytes)
    }),
  )
}
const u16 = (...values) => fields(...values.map((value) => [2, value]))
const u32 = (...values) => fields(...values.map((value) => [4, value]))
const u64 = (...values) => fields(...values.map((value) => [8, value]))

/** From gzip's trailer, which every Node can write. */
export function crc32(bytes) {
  const gzipped = zlib.gzipSync(bytes, {level: 0})
  return gzipped.readUInt32LE(gzipped.length - 8)
}

export const sha256 = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`
export const integrity = (algorithm, bytes) => `${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}`

/** `{name: text}` as entries, under `prefix`. */
export const entriesOf = (tree, prefix = '') =>
  Object.entries(tree).map(([name, data]) => ({name: prefix + name, data}))

function zipEntry(entry, offset, zip64) {
  const {link, unicodeName, flags = 0, method = 8, host = 3} = entry
  const [name, data] = [Buffer.from(entry.name), Buffer.from(link ?? entry.data ?? '')]
  const packed = entry.packed ?? (method === 8 ? zlib.deflateRawSync(data) : data)
  const size = entry.size ?? data.length
  const mode = entry.mode ?? (link === undefined ? 0 : 0o120777)
  const unicode = unicodeName
    ? [u16(0x7075, 5 + Buffer.byteLength(unicodeName)), Buffer.of(1), u32(crc32(name)), Buffer.from(unicodeName)]
    : []
  const extra = Buffer.concat([...unicode, ...(zip64 ? [u16(1, 24), u64(size, packed.length, offset)] : [])])
  const narrow = (value) => (zip64 ? 0xffffffff : value)
  const shared = [
    u16(20, flags, method, 0, 0x21),
    u32(entry.crc ?? crc32(data), narrow(packed.length), narrow(size)),
    u16(name.length, extra.length),
  ]
  const place = [u16(0, 0, 0), u32(mode * 0x10000, narrow(offset))]
  return {
    local: Buffer.concat([u32(0x04034b50), ...shared, name, extra, packed]),
    central: Buffer.concat([u32(0x02014b50), u16(host * 256 + 20), ...shared, ...place, name, extra]),
  }
}

/** Entries are `{name, data | link, mode, host, method, flags, unicodeName}`; `size`, `crc`, `packed` and `count` lie. */
export function zip(entries, {comment = '', zip64 = false, count = entries.length} = {}) {
  let offset = 0
  const parts = entries.map((entry) => {
    const part = zipEntry(entry, offset, zip64)
    offset += part.local.length
    return part
  })
  const directory = Buffer.concat(parts.map((part) => part.central))
  const end64 = [u32(0x06064b50), u64(44), u16(45, 45), u32(0, 0), u64(count, count, directory.length, offset)]
  const locator = [u32(0x07064b50, 0), u64(offset + directory.length), u32(1)]
  const end = zip64
    ? [...end64, ...locator, u32(0x06054b50), u16(0, 0, 0xffff, 0xffff), u32(0xffffffff, 0xffffffff)]
    : [u32(0x06054b50), u16(0, 0, count, count), u32(directory.length, offset)]
  return Buffer.concat([...parts.map((it) => it.local), directory, ...end, u16(comment.length), Buffer.from(comment)])
}

function tarEntry({name, data = '', link, type = link ? '2' : name.endsWith('/') ? '5' : '0', mode = 0o644, size}) {
  const [header, body] = [Buffer.alloc(512), Buffer.from(data)]
  const octal = (value, at, digits) => header.write(value.toString(8).padStart(digits, '0'), at)
  header.write(name, 0, 100)
  octal(mode, 100, 7)
  octal(size ?? body.length, 124, 11)
  header.write(`        ${type}${link ?? ''}`, 148)
  header.write('ustar\u000000', 257)
  const sum = header.reduce((total, byte) => total + byte, 0)
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148)
  return Buffer.concat([header, body, Buffer.alloc(-body.length & 511)])
}

/** Entries are `{name, data | link, type, mode}`, where `type` is tar's own letter; `size` lies. */
export const tar = (entries) => Buffer.concat([...entries.map(tarEntry), Buffer.alloc(1024)])
export const tarGz = (entries) => zlib.gzipSync(tar(entries))
