import fs from 'node:fs'
import zlib from 'node:zlib'
import {Parser} from 'tar/parse'
import type {ReadEntry} from 'tar/read-entry'
import {errnoOf} from '../errors.js'
import {createPacer} from '../pacer.js'
import {Census} from './census.js'
import type {Destination, UnpackOptions} from './destination.js'
import {corruptArchive, cutArchive, emptyArchive, notAnArchive, unsupportedArchive} from './failures.js'
import {CHUNK_BYTES, chunksOf, isZlibError} from './inflate.js'
import {startsAsTar} from './kind.js'

const BLOCK_BYTES = 512
/** How much may pass between two entries or after the last: long names, attributes and padding. */
const MOST_IDLE_BYTES = 16 * 1024 * 1024
const HEADER_BYTES_PER_ENTRY = 4096
/** A tar has no list of its entries. Once it has brought this much, it is read to its end before more is written. */
const UNCOUNTED = {entries: 5000, bytes: 64 * 1024 * 1024}

function take(entry: ReadEntry, destination: Destination): void {
  const {path: name, type, linkpath = ''} = entry
  if (type === 'File' || type === 'OldFile' || type === 'ContiguousFile') {
    destination.openFile(name, entry.size, entry.mode)
    entry.on('end', () => destination.closeFile()).on('data', (chunk) => destination.write(chunk))
  } else if (type === 'Directory' || type === 'GNUDumpDir') destination.addFolder(name)
  else if (type === 'SymbolicLink') destination.addLink(name, linkpath)
  else if (type === 'Link') destination.addHardLink(name, linkpath)
  else destination.leaveOut(name, 'it is a device or a pipe')
  entry.resume()
}

/** tar's parser, which calls back before `write` returns: nothing piles up, and what is thrown here reaches the writer. */
class TarReader {
  comment = ''
  hasEndMark = false
  readonly census: Census
  private isOver = false
  private idleAllowance = MOST_IDLE_BYTES
  private readonly parser = new Parser({brotli: false, zstd: false})

  /** Without a destination, it only counts. */
  constructor(
    destination: Destination | undefined,
    private readonly options: UnpackOptions,
  ) {
    const {label, warn} = options
    this.census = new Census(options)
    const sparse = (): Error => unsupportedArchive(label, 'sparse files')
    this.parser.on('entry', (entry: ReadEntry) => {
      this.hasEndMark = false
      this.idleAllowance += HEADER_BYTES_PER_ENTRY + (/File$/.test(entry.type) ? entry.size : 0)
      if (entry.path.includes('\uFFFD')) warn(`The name ${entry.path} in ${label} is not UTF-8, and was changed.`)
      this.census.note(entry.path, entry.size)
      if (destination) take(entry, destination)
      else entry.resume()
    })
    this.parser.on('ignoredEntry', (entry: ReadEntry) => {
      if (entry.meta) throw corruptArchive(label, 'one of its headers is far too long')
      if (entry.type === 'SparseFile') throw sparse()
      this.census.note(entry.path, 0)
      destination?.leaveOut(entry.path, 'it is neither a file, a folder nor a link')
    })
    this.parser.on('meta', (text: string) => {
      if (/^\d+ GNU\.sparse\./m.test(text)) throw sparse()
      this.comment ||= /^\d+ comment=(.*)$/m.exec(text)?.[1] ?? ''
    })
    this.parser.on('nullBlock', () => (this.hasEndMark = true)).on('eof', () => (this.isOver = true))
    this.parser.on('warn', (code: string, why: string) => {
      if (code !== 'TAR_BAD_ARCHIVE') throw corruptArchive(label, `a header is invalid (${why})`)
      throw why.startsWith('Truncated') ? cutArchive(label) : emptyArchive(label)
    })
  }

  write(chunk: Buffer): void {
    // The parser would hoard what follows the end.
    if (!this.isOver) this.parser.write(chunk)
    this.idleAllowance -= chunk.length
    if (this.idleAllowance < 0) throw corruptArchive(this.options.label, 'most of it belongs to no file')
  }

  end(): void {
    this.parser.end()
  }
}

/** Returns the comment in the tar's pax header, if it has one. */
export async function unpackTar(
  file: string,
  destination: Destination | undefined,
  options: UnpackOptions & {isGzipped: boolean},
): Promise<string> {
  const {label, signal, isGzipped} = options
  const reader = new TarReader(destination, options)
  const pacer = createPacer(signal)
  const mostBytes = UNCOUNTED.bytes + 2 * fs.statSync(file).size
  let isCounted = destination === undefined
  // Little is written between two looks at the count, and counting takes long strides.
  const chunkSize = destination ? CHUNK_BYTES : 16 * CHUNK_BYTES
  let head: Buffer | undefined = Buffer.alloc(0)
  try {
    // Not tar's own gunzip: it inflates each piece whole, which can be a thousand times its size.
    for await (const chunk of chunksOf(file, isGzipped ? zlib.createGunzip({chunkSize}) : undefined)) {
      const bytes: Buffer = head ? Buffer.concat([head, chunk]) : chunk
      if (head && bytes.length < BLOCK_BYTES) {
        head = bytes
        continue
      }
      if (head && (!startsAsTar(bytes) || bytes.readUInt16BE(0) === 0x1f_8b)) break
      head = undefined
      reader.write(bytes)
      if (!isCounted && (reader.census.filesAndFolders > UNCOUNTED.entries || reader.census.bytes > mostBytes)) {
        await unpackTar(file, undefined, {...options, warn: () => undefined})
        isCounted = true
      }
      if (pacer.isDue()) await pacer.pause()
    }
  } catch (error) {
    if (errnoOf(error) === 'Z_BUF_ERROR') throw cutArchive(label)
    throw isZlibError(error) ? corruptArchive(label, 'it cannot be decompressed', error) : error
  }
  if (head) throw notAnArchive(label, 'some other gzipped file')
  reader.end()
  // gzip has vouched for its own end, but a plain tar that is cut between two entries looks whole.
  if (!isGzipped && !reader.hasEndMark) throw cutArchive(label)
  return reader.comment
}
