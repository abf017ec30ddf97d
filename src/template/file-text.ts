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

/** Whether a large file is text with something like a tag in it, found without holding it in memory. */
function needsRendering(descriptor: number): boolean {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  let hasTag = false
  for (let position = 0; ;) {
    const chunk = buffer.subarray(0, fs.readSync(descriptor, buffer, 0, CHUNK_BYTES, position))
    const isLast = chunk.length < CHUNK_BYTES
    const whole = isLast ? chunk : chunk.subarray(0, chunk.length - unfinishedTail(chunk))
    if (whole.includes(0) || !isUtf8(whole)) return false
    hasTag ||= chunk.includes('{{') || chunk.includes('{%')
    if (isLast) return hasTag
    // Step back over a final brace, so that a tag cut in two is seen whole.
    position += whole.at(-1) === 0x7b ? whole.length - 1 : whole.length
  }
}

/** The text to render; undefined for a link, a folder, and a file that is to be copied as it is. */
export function renderableText(file: TemplateFile, limits: Limits): string | undefined {
  const {contents, source, origin} = file
  if (file.verbatim) return undefined
  if (contents !== undefined) return typeof contents === 'string' ? contents : textOf(Buffer.from(contents))
  if (source === undefined) return undefined
  return readingTemplate(origin, () => {
    const descriptor = fs.openSync(source, 'r')
    try {
      const {size} = fs.fstatSync(descriptor)
      if (size > limits.rendered_file_bytes) {
        if (!needsRendering(descriptor)) return undefined
        throw limitError(limits, 'rendered_file_bytes', `The size of ${origin}`, {file: origin})
      }
      return textOf(fs.readFileSync(descriptor))
    } finally {
      fs.closeSync(descriptor)
    }
  })
}
