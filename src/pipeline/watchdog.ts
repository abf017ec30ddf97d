import {cancelled, failure} from '../system/errors.js'

export interface WatchOptions {
  plugin: string
  seconds: number
  signal: AbortSignal
}

/** Stops the clock for work that is not the plugin's own: the plugins after it, or a person's answer. */
export type Excuse = <Result>(work: () => Promise<Result>) => Promise<Result>

const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Runs a stranger's code, and stops waiting for it on Ctrl+C, after `seconds`, or when nothing is left to wake it. */
export async function guardedCall<Result>(
  call: (excuse: Excuse) => Promise<Result> | Result,
  {plugin, seconds, signal}: WatchOptions,
): Promise<Result> {
  let giveUp: (error: Error) => void = () => {}
  const stopped = new Promise<never>((_resolve, reject) => (giveUp = reject))
  const hung = (how: string): void =>
    giveUp(
      failure({
        code: 'plugin-timeout',
        message: `The plugin ${plugin} ${how}.`,
        fix: 'Tell its author. If it is only slow, raise plugin_seconds under [limits] in config.toml.',
      }),
    )
  let timer: NodeJS.Timeout | undefined
  let excused = 0
  const startClock = (): void => {
    const delay = Math.min(seconds * 1000, LONGEST_TIMER_MS)
    timer = setTimeout(hung, delay, `gave no answer within ${seconds} seconds`).unref()
  }
  // Excused work ends by itself on Ctrl+C, and must be left to clear up.
  const onAbort = (): void => (excused > 0 ? undefined : giveUp(cancelled()))
  const onIdle = (): void => (excused > 0 ? undefined : hung('returned a promise that never settles'))
  const excuse: Excuse = async (work) => {
    excused++
    clearTimeout(timer)
    try {
      return await work()
    } finally {
      if (--excused === 0) startClock()
      if (signal.aborted) onAbort()
    }
  }

  if (signal.aborted) throw cancelled()
  startClock()
  signal.addEventListener('abort', onAbort)
  process.on('beforeExit', onIdle)
  try {
    return await Promise.race([stopped, call(excuse)])
  } finally {
    clearTimeout(timer)
    signal.removeEventListener('abort', onAbort)
    process.off('beforeExit', onIdle)
  }
}
