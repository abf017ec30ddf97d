import fs from 'node:fs'
import type {ProcessOptions, ProcessResult} from '../../../system/process.js'

export interface StallWatch {
  /** A file that does not exist yet, in a private folder. */
  traceFile: string
  seconds: number
  signal: AbortSignal
}

const LONGEST_TIMER_MS = 2 ** 31 - 1

/**
 * Git's low-speed limit starts only once a request is sent, and it would wait five minutes for a connection or a TLS
 * handshake. Its trace of curl shows whether the server has answered at all; a slow credential helper comes later.
 */
export async function untilStalled(
  {traceFile, seconds, signal}: StallWatch,
  run: (options: ProcessOptions) => Promise<ProcessResult>,
): Promise<ProcessResult> {
  const controller = new AbortController()
  const stop = (): void => controller.abort()
  const stopIfSilent = (): void => {
    if (fs.existsSync(traceFile) && !fs.readFileSync(traceFile, 'utf8').includes('<= Recv header')) stop()
  }
  const timer = setTimeout(stopIfSilent, Math.min(seconds * 1000, LONGEST_TIMER_MS))
  if (signal.aborted) stop()
  signal.addEventListener('abort', stop)
  try {
    const env = {GIT_TRACE_CURL: traceFile, GIT_TRACE_CURL_NO_DATA: '1', GIT_TRACE_REDACT: '1'}
    return await run({env, signal: controller.signal})
  } catch (error) {
    if (signal.aborted || !controller.signal.aborted) throw error
    return {exitCode: null, stdout: '', stderr: `it timed out after ${seconds} seconds of silence`}
  } finally {
    clearTimeout(timer)
    signal.removeEventListener('abort', stop)
    fs.rmSync(traceFile, {force: true, maxRetries: 3})
  }
}
