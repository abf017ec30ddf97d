import {Listr, ListrLogger, ProcessOutput} from 'listr2'

export interface Spinner {
  retitle(title: string): void
  /** Leaves the line ticked or crossed, and gives the terminal back. */
  stop(succeeded: boolean): Promise<void>
}

export function startSpinner(title: string): Spinner {
  let settle: (succeeded: boolean) => void = () => {}
  const settled = new Promise<boolean>((resolve) => (settle = resolve))
  let retitle: Spinner['retitle'] = () => {}
  const logger = new ListrLogger({useIcons: false, processOutput: new ProcessOutput(process.stderr, process.stderr)})
  const {isTTY} = process.stdout
  const list = new Listr(
    {
      title,
      async task(_context, task) {
        retitle = (next) => (task.title = next)
        if (!(await settled)) throw new Error(task.title)
      },
    },
    // Ctrl+C is ours to handle: listr2's own listener would exit before the writer has cleared up.
    {registerSignalListeners: false, forceTTY: true, rendererOptions: {logger, showErrorMessage: false}},
  )
  // listr2 draws only if stdout is a terminal, and `forceTTY` works by marking it as one.
  process.stdout.isTTY = isTTY
  const ended = list.run().catch(() => {})
  return {
    retitle: (next) => retitle(next),
    async stop(succeeded) {
      settle(succeeded)
      await ended
    },
  }
}
