import fs from 'node:fs'
import path from 'node:path'
import type {ProcessOptions, ProcessResult} from '../../../system/process.js'

/** What a template and its submodules have taken up so far. */
export interface Usage {
  fetchedBytes: number
  unpackedBytes: number
  files: number
  folders: number
}

/** A folder that git fills, and how large it may grow. */
export interface Room {
  folder: string
  bytes: number
  refusal(): Error
}

const SHORTEST_PAUSE_MS = 50
/** Measuring a large folder takes a tenth of the time at most. */
const PAUSE_FACTOR = 9

export function noUsage(): Usage {
  return {fetchedBytes: 0, unpackedBytes: 0, files: 0, folders: 0}
}

/** Git renames and removes files meanwhile; what is gone counts as nothing. */
export function sizeOf(file: string): number {
  try {
    const stats = fs.lstatSync(file)
    if (!stats.isDirectory()) return stats.size
    return fs.readdirSync(file).reduce((sum, name) => sum + sizeOf(path.join(file, name)), 0)
  } catch {
    return 0
  }
}

/** Git has no limits of its own for a client, so it is stopped once it outgrows its room or `checkOutput` objects. */
export async function untilRefused(
  {room, ...options}: ProcessOptions & {room?: Room},
  checkOutput: (chunk: Buffer) => Error | undefined,
  run: (options: ProcessOptions) => Promise<ProcessResult>,
): Promise<ProcessResult> {
  const controller = new AbortController()
  const cancel = (): void => controller.abort()
  let refusal: Error | undefined
  let timer: NodeJS.Timeout | undefined
  const stop = (error: Error | undefined): void => {
    refusal ??= error
    if (refusal) cancel()
  }
  const measure = (): void => stop(room && sizeOf(room.folder) > room.bytes ? room.refusal() : undefined)
  const watch = (): void => {
    const start = performance.now()
    measure()
    timer = setTimeout(watch, Math.max(SHORTEST_PAUSE_MS, (performance.now() - start) * PAUSE_FACTOR))
  }
  if (room) timer = setTimeout(watch, SHORTEST_PAUSE_MS)
  if (options.signal?.aborted) cancel()
  options.signal?.addEventListener('abort', cancel)
  try {
    const result = await run({...options, signal: controller.signal, onOutput: (chunk) => stop(checkOutput(chunk))})
    measure()
    if (refusal) throw refusal
    return result
  } catch (error) {
    throw refusal ?? error
  } finally {
    clearTimeout(timer)
    options.signal?.removeEventListener('abort', cancel)
  }
}
