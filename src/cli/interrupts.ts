const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export interface Interrupts {
  signal: AbortSignal
  stopListening(): void
}

/** Turns Ctrl+C and its kin into an abort, so that the run gets to put everything back before the process ends. */
export function listenForInterrupts(): Interrupts {
  const controller = new AbortController()
  const abort = (name: NodeJS.Signals): void => controller.abort(name)
  for (const name of SIGNALS) process.on(name, abort)
  return {
    signal: controller.signal,
    stopListening() {
      for (const name of SIGNALS) process.off(name, abort)
    },
  }
}
