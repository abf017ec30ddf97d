import fs, {constants} from 'node:fs'
import zlib from 'node:zlib'
import type {File} from 'unzipper'
import {errnoOf} from '../errors.js'
import {createPacer} from '../pacer.js'
import {listOf} from '../text.js'
import {Census} from './census.js'
import {createCrc32} from './crc.js'
import type {Destination, UnpackOptions} from './destination.js'
import {corruptArchive, encryptedArchive, unsupportedArchive} from './failures.js'
import {CHUNK_BYTES, chunksOf, isZlibError} from './inflate.js'
import {readAt} from './kind.js'
import {readZipDirectory} from './zip-directory.js'
import {decodeZipName} from './zip-names.js'

const LOCAL_HEADER = {signature: 0x04_03_4b_50, bytes: 30}
const [STORED, DEFLATED] = [0, 8]
const OTHER_METHODS: Record<number, string> = {9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'zstd', 95: 'xz'}
/** Unix and macOS: the systems whose zips carry modes. */
const UNIX_HOSTS = [3, 19]
const ENCRYPTED_FLAG = 1
/** Up to this size an entry is read in one go, which is many times faster than a stream. */
const SMALL_BYTES = 1024 * 1024
const LONGEST_LINK = 4096

/** The entries of one open zip. unzipper's own streams check neither CRC nor size, and its `extract` loses modes. */
class ZipReader {
  readonly guessedNames: string[] = []
  private readonly crc32 = createCrc32()
  private readonly pacer

  constructor(
    private readonly file: string,
    private readonly descriptor: number,
    private readonly options: UnpackOptions,
  ) {
    this.pacer = createPacer(options.signal)
  }

  async unpack(entry: File, destination: Destination): Promise<void> {
    if (this.pacer.isDue()) await this.pacer.pause()
    const {name, start} = this.locate(entry)
    const mode = UNIX_HOSTS.includes(entry.versionMadeBy >> 8) ? entry.externalFileAttributes >>> 16 : 0
    const type = mode & constants.S_IFMT
    const isEmpty = entry.uncompressedSize === 0
    if (isEmpty && (name.endsWith('/') || type === constants.S_IFDIR || entry.externalFileAttributes & 0x10)) {
      destination.addFolder(name)
    } else if (type === constants.S_IFLNK) {
      if (entry.uncompressedSize > LONGEST_LINK) return destination.leaveOut(name, 'its target is too long for a link')
      const chunks: Buffer[] = []
      await this.read(entry, name, start, (chunk) => chunks.push(chunk))
      destination.addLink(name, Buffer.concat(chunks).toString('utf8'))
    } else if (isEmpty && type !== 0 && type !== constants.S_IFREG) {
      destination.leaveOut(name, 'it is a device or a pipe')
    } else {
      destination.openFile(name, entry.uncompressedSize, mode & 0o777 || undefined)
      await this.read(entry, name, start, (chunk) => destination.write(chunk))
      destination.closeFile()
    }
  }

  private locate(entry: File): {name: string; start: number} {
    const offset = entry.offsetToLocalFileHeader
    const header = Number.isSafeInteger(offset) ? readAt(this.descriptor, offset, LOCAL_HEADER.bytes) : undefined
    if (header?.length !== LOCAL_HEADER.bytes || header.readUInt32LE(0) !== LOCAL_HEADER.signature || !entry.path)
      throw corruptArchive(this.options.label, `${entry.path || 'an entry'} is not where its list of files says`)
    const extraStart = offset + LOCAL_HEADER.bytes + header.readUInt16LE(26)
    const extra = readAt(this.descriptor, extraStart, header.readUInt16LE(28))
    const {name, isGuessed} = decodeZipName(entry.pathBuffer, extra, this.crc32)
    if (isGuessed) this.guessedNames.push(name)
    return {name, start: extraStart + extra.length}
  }

  private chunks(entry: File, start: number): Buffer[] | AsyncIterable<Buffer> {
    const {compressedSize, uncompressedSize} = entry
    const isStored = entry.compressionMethod === STORED
    if (compressedSize === 0) return []
    if (Math.max(compressedSize, uncompressedSize) > SMALL_BYTES) {
      const decoder = isStored ? undefined : zlib.createInflateRaw({chunkSize: CHUNK_BYTES})
      return chunksOf(this.file, decoder, {start, end: start + compressedSize - 1})
    }
    const packed = readAt(this.descriptor, start, compressedSize)
    const room = Math.max(uncompressedSize + 1, zlib.constants.Z_MIN_CHUNK)
    return [isStored ? packed : zlib.inflateRawSync(packed, {maxOutputLength: room, chunkSize: room})]
  }

  /** Stops at the first byte beyond the size that was declared, and so counted against the limit. */
  private async read(entry: File, name: string, start: number, take: (chunk: Buffer) => void): Promise<void> {
    const damaged = (why: string, cause?: unknown): Error => corruptArchive(this.options.label, `${name} ${why}`, cause)
    const wrongSize = 'is not of the size that the archive declares'
    let [size, crc] = [0, 0]
    try {
      for await (const chunk of this.chunks(entry, start)) {
        size += chunk.length
        if (size > entry.uncompressedSize) break
        crc = this.crc32(chunk, crc)
        take(chunk)
        if (this.pacer.isDue()) await this.pacer.pause()
      }
    } catch (error) {
      if (errnoOf(error) === 'ERR_BUFFER_TOO_LARGE') throw damaged(wrongSize)
      throw isZlibError(error) ? damaged('cannot be decompressed', error) : error
    }
    if (size !== entry.uncompressedSize) throw damaged(wrongSize)
    if (crc !== entry.crc32) throw damaged('fails its CRC check')
  }
}

/** Returns the zip's comment. */
export async function unpackZip(file: string, destination: Destination, options: UnpackOptions): Promise<string> {
  const {label, warn} = options
  const descriptor = fs.openSync(file, 'r')
  try {
    const {entries, comment} = await readZipDirectory(file, descriptor, options)
    const census = new Census(options)
    for (const {path: name, uncompressedSize, flags, compressionMethod: method} of entries) {
      census.note(name, uncompressedSize)
      if (flags & ENCRYPTED_FLAG) throw encryptedArchive(label)
      if (method !== STORED && method !== DEFLATED)
        throw unsupportedArchive(label, `the compression method ${OTHER_METHODS[method] ?? method}`)
    }
    const reader = new ZipReader(file, descriptor, options)
    for (const entry of entries) await reader.unpack(entry, destination)
    if (reader.guessedNames.length > 0)
      warn(`These names in ${label} are not UTF-8, and were read as code page 437: ${listOf(reader.guessedNames)}.`)
    return comment
  } finally {
    fs.closeSync(descriptor)
  }
}
