import fs from 'node:fs'
import {type CentralDirectory, type File, Open} from 'unzipper'
import {limitError} from '../limits.js'
import type {UnpackOptions} from './destination.js'
import {corruptArchive, cutArchive, unsupportedArchive} from './failures.js'
import {readAt} from './kind.js'

const END = {signature: Buffer.from('PK\x05\x06', 'latin1'), bytes: 22, longestComment: 0xff_ff}
const ZIP64 = {locator: 0x07_06_4b_50, locatorBytes: 20, endBytes: 56}
const RECORD = {signature: 0x02_01_4b_50, bytes: 46}

export interface ZipDirectory {
  entries: File[]
  comment: string
}

/** The published types lack the options. */
type OpenCustom = (source: Parameters<typeof Open.custom>[0], options: {tailSize: number}) => Promise<CentralDirectory>

/** From the end record to the end of the file. unzipper alone would look for it in the last 80 bytes only. */
function readEnd(descriptor: number, size: number): Buffer | undefined {
  const length = Math.min(size, END.bytes + END.longestComment)
  const tail = readAt(descriptor, size - length, length)
  for (let at = tail.length - END.bytes; at >= 0; at--) {
    at = tail.lastIndexOf(END.signature, at)
    if (at >= 0 && at + END.bytes + tail.readUInt16LE(at + 20) <= tail.length) return tail.subarray(at)
  }
  return undefined
}

/** unzipper makes room for as many entries as are claimed, so the claim is read first. */
function claimedEntries(descriptor: number, size: number, end: Buffer): number {
  const locator = readAt(descriptor, Math.max(0, size - end.length - ZIP64.locatorBytes), ZIP64.locatorBytes)
  if (locator.readUInt32LE(0) !== ZIP64.locator) return end.readUInt16LE(10)
  const end64 = readAt(descriptor, Math.min(size, Number(locator.readBigUInt64LE(8))), ZIP64.endBytes)
  return end64.length < ZIP64.endBytes ? 0 : Number(end64.readBigUInt64LE(32))
}

async function parse(file: string, size: number, tailSize: number): Promise<CentralDirectory> {
  // unzipper never closes what it opens.
  const streams: fs.ReadStream[] = []
  try {
    return await new Promise((resolve, reject) => {
      const stream = (start: number): fs.ReadStream => {
        const opened = fs.createReadStream(file, {start}).on('error', reject)
        streams.push(opened)
        return opened
      }
      ;(Open.custom as OpenCustom)({size: () => Promise.resolve(size), stream}, {tailSize}).then(resolve, reject)
    })
  } finally {
    for (const stream of streams) stream.destroy()
  }
}

/** The zip's own list of its entries, checked against itself and the limits before anything is unpacked. */
export async function readZipDirectory(
  file: string,
  descriptor: number,
  {limits, label}: UnpackOptions,
): Promise<ZipDirectory> {
  const {size} = fs.fstatSync(descriptor)
  const end = readEnd(descriptor, size)
  if (!end) throw cutArchive(label)
  if (![0, 0xff_ff].includes(end.readUInt16LE(4))) throw unsupportedArchive(label, 'several volumes')
  if (claimedEntries(descriptor, size, end) > limits.entries)
    throw limitError(limits, 'entries', `The number of entries in ${label}`)

  const damaged = (cause?: unknown): Error => corruptArchive(label, 'its list of files cannot be read', cause)
  const {files, sizeOfCentralDirectory} = await parse(file, size, end.length).catch((error: unknown) => {
    throw damaged(error)
  })
  const total = (of: (entry: File) => number): number => files.reduce((sum, entry) => sum + of(entry), 0)
  const listed = total((it) => RECORD.bytes + it.fileNameLength + it.extraFieldLength + it.fileCommentLength)
  const unpacked = total((it) => it.uncompressedSize)
  const isSound = listed === sizeOfCentralDirectory && files.every((it) => it.signature === RECORD.signature)
  if (!isSound || !(unpacked >= 0) || !(total((it) => it.compressedSize) <= size)) throw damaged()
  if (unpacked > limits.unpacked_bytes) throw limitError(limits, 'unpacked_bytes', `The unpacked size of ${label}`)
  return {entries: files, comment: end.toString('utf8', END.bytes, END.bytes + end.readUInt16LE(20))}
}
