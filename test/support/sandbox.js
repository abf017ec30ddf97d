import {onTestFinished, vi} from 'vitest'
import {outcomeOf} from './workspace.js'

export const eventually = (check) => vi.waitFor(check, {timeout: 40_000, interval: 50})

/** Starts `sandbox:start --port 0 ...args`. `see(pattern)` waits for a match in its output, `facts()` for its JSON. */
export function startSandbox(space, args, whenDone = onTestFinished) {
  const child = space.start(['sandbox:start', '--port', '0', ...args])
  const outcome = outcomeOf(child)
  const output = {stdout: '', stderr: ''}
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text))
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal)
    return outcome
  }
  whenDone(() => stop())
  const see = (pattern) =>
    eventually(() => {
      const match = pattern.exec(output.stdout + output.stderr)
      if (!match) throw new Error(`No ${pattern} in:\n${output.stdout}${output.stderr}`)
      return match
    })
  return {outcome, stop, see, facts: () => eventually(() => JSON.parse(output.stdout))}
}
