import {cancelled} from './errors.js'

const SLICE_MS = 25

export interface Pacer {
  /** Whether the loop has run long enough to owe a pause. */
  isDue(): boolean
  /** Lets signals and the progress display run, and throws if the run was cancelled. */
  pause(): Promise<void>
}

/** Synchronous file calls are several times faster on small files, but a loop of them is deaf to Ctrl+C. */
export function createPacer(signal: AbortSignal): Pacer {
  let deadline = Date.now() + SLICE_MS
  return {
    isDue: () => Date.now() >= deadline,
    async pause() {
      await new Promise(setImmediate)
      if (signal.aborted) throw cancelled()
      deadline = Date.now() + SLICE_MS
    },
  }
}

/** Milliseconds on a clock that never jumps. `performance.now()` would load a dozen of Node's modules. */
export const elapsed = (): number => process.uptime() * 1000
