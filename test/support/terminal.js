import {stripVTControlCharacters} from 'node:util'
import pty from '@lydell/node-pty'
import {onTestFinished} from 'vitest'
import {BIN} from './workspace.js'

export const KEYS = {enter: '\r', down: '\u001B[B', space: ' ', ctrlC: '\u0003', clearLine: '\u0015'}

/** Runs the built binary in a pseudo-terminal of 80 columns. `stdout` names a file to send that stream to, through sh. */
export function openTerminal(space, args, {env, stdout} = {}) {
  const redirect = stdout ? ['/bin/sh', '-c', 'exec "$@" > "$0"', stdout] : []
  const [program, ...rest] = [...redirect, process.execPath, BIN, ...args]
  const child = pty.spawn(program, rest, {
    cols: 80,
    rows: 30,
    cwd: space.cwd,
    env: {...space.env, TERM: 'xterm-256color', ...env},
  })
  let raw = ''
  let seenUpTo = 0
  let hasEnded = false
  let wake = () => {}
  const text = () => stripVTControlCharacters(raw).replaceAll('\r', '')
  child.onData((data) => {
    raw += data
    wake()
  })
  const exit = new Promise((resolve) => {
    child.onExit(({exitCode}) => {
      hasEnded = true
      wake()
      resolve(exitCode)
    })
  })
  onTestFinished(() => hasEnded || child.kill())

  const terminal = {
    exit,
    text,
    raw: () => raw,
    type: (...keys) => keys.forEach((key) => child.write(key)),
    /** Waits for `wanted` to appear after what was last waited for. */
    async see(wanted) {
      while (!text().includes(wanted, seenUpTo)) {
        if (hasEnded) throw new Error(`It ended without showing "${wanted}":\n${text()}`)
        await new Promise((resolve) => (wake = resolve))
      }
      seenUpTo = text().indexOf(wanted, seenUpTo) + wanted.length
    },
    async answer(prompt, ...keys) {
      await terminal.see(prompt)
      terminal.type(...keys, KEYS.enter)
    },
  }
  return terminal
}
