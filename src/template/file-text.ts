import {isUtf8} from 'node:buffer'
import fs from 'node:fs'
import {limitError, type Limits} from '../system/limits.js'
import {textOf} from '../system/text.js'
import type {TemplateFile} from './model.js'
import {readingTemplate} from './walk.js'

const CHUNK_BYTES = 1024 * 1024

/** The bytes of a character that the end of `chunk` may have cut. */
function unfinishedTail(chunk: Buffer): number {
  for (let back = 1; back <= Math.min(3, chunk.length); back++) {
    if ((chunk[chunk.length - back] ?? 0) >= 0xc0) return back
  }
  return 0
}

/** One call where the file is as long as it was when it was listed. */
function readAll(descriptor: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length + 1)
  const read = fs.readSync(descriptor, buffer, 0, length + 1, 0)
  return read === length ? buffer.subarray(0, length) : fs.readFileSync(descriptor)
}

/** Whether a large file is text, and has something like a tag in it, found without holding it in memory. */
function scan(descriptor: number): {isText: boolean; hasTag: boolean} {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  let hasTag = false
  for (let position = 0; ;) {
    const chunk = buffer.subarray(0, fs.readSync(descriptor, buffer, 0, CHUNK_BYTES, position))
    const isLast = chunk.length < CHUNK_BYTES
    const whole = isLast ? chunk : chunk.subarray(0, chunk.length - unfinishedTail(chunk))
    if (whole.includes(0) || !isUtf8(whole)) return {isText: false, hasTag}
    hasTag ||= chunk.includes('{{') || chunk.includes('{%')
    if (isLast) return {isText: true, hasTag}
    // Step back over a final brace, so that a tag cut in two is seen whole.
    position += whole.at(-1) === 0x7b ? whole.length - 1 : whole.length
  }
}

/** A file's text if it is to be rendered; else its bytes, if they had to be read to find that out. */
export function readForRendering(file: TemplateFile, limits: Limits): string | Buffer | undefined {
  const {contents, source, origin, size} = file
  if (file.verbatim) return undefined
  if (contents !== undefined) return typeof contents === 'string' ? contents : textOf(Buffer.from(contents))
  if (source === undefined) return undefined
  return readingTemplate(origin, () => {
    const descriptor = fs.openSync(source, 'r')
    try {
      const length = size ?? fs.fstatSync(descriptor).size
      if (length > Math.min(CHUNK_BYTES, limits.rendered_file_bytes)) {
        const {isText, hasTag} = scan(descriptor)
        if (!isText || (length > limits.rendered_file_bytes && !hasTag)) return undefined
        if (length > limits.rendered_file_bytes)
          throw limitError(limits, 'rendered_file_bytes', `The size of ${origin}`, {file: origin})
      }
      const bytes = readAll(descriptor, length)
      return textOf(bytes) ?? bytes
    } finally {
      fs.closeSync(descriptor)
    }
  })
}

/** The text to render; undefined for a link, a folder, and a file that is to be copied as it is. */
export function renderableText(file: TemplateFile, limits: Limits): string | undefined {
  const read = readForRendering(file, limits)
  return typeof read === 'string' ? read : undefined
}
