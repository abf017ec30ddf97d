import fs from 'node:fs'
import type {Readable, Transform} from 'node:stream'
import {errnoOf} from '../errors.js'

export const CHUNK_BYTES = 64 * 1024

/** A file's bytes, or those of a range, through `decoder` if there is one. Leaving the loop closes both. */
export async function* chunksOf(
  file: string,
  decoder: Transform | undefined,
  range: {start?: number; end?: number} = {},
): AsyncGenerator<Buffer> {
  const input = fs.createReadStream(file, {...range, highWaterMark: CHUNK_BYTES})
  const output: Readable = decoder ? input.on('error', (error) => decoder.destroy(error)).pipe(decoder) : input
  try {
    yield* output as AsyncIterable<Buffer>
  } finally {
    input.destroy()
  }
}

export function isZlibError(error: unknown): boolean {
  return errnoOf(error)?.startsWith('Z_') ?? false
}
