import {type ChildProcess, spawn, spawnSync} from 'node:child_process'
import {once} from 'node:events'
import os from 'node:os'
import {setTimeout as sleep} from 'node:timers/promises'
import {errnoOf, messageOf, usageError, type X402Error} from '../system/errors.js'

/** How long the command's processes get to end by themselves. */
const GRACE_MS = 3000
const POLL_MS = 25

/** Reads a process group's number, and kills that group if the input ends before a second line comes. */
const GUARD_SCRIPT = 'read group && { read released || kill -s KILL -- "-$group"; }'

export interface CommandOptions {
  env: Record<string, string>
  /** Send its stdout to our stderr. */
  keepStdoutFree: boolean
  /** Its reason is the name of the signal to pass on. */
  signal: AbortSignal
  onStarted(): void
}

function startError(program: string, error: unknown): X402Error {
  const shown = JSON.stringify(program)
  if (errnoOf(error) !== 'ENOENT' && program !== '') {
    return usageError({
      code: 'command-not-runnable',
      message: `${shown} cannot be run: ${messageOf(error)}`,
      fix: 'Make it executable, or put its interpreter first, as in "-- node server.js".',
      cause: error,
    })
  }
  return usageError({
    code: 'command-not-found',
    message: `The command ${shown} was not found.`,
    fix: /[\s=]/.test(program)
      ? 'No shell reads the command: leave out the quotes, as in "-- npm start", and set variables before "x402".'
      : 'Check its spelling, and that it is installed and on your PATH.',
    cause: error,
  })
}

/** Signals the child and all that it started. False if none of them is left. */
function signalTree(child: ChildProcess, name: NodeJS.Signals | 0): boolean {
  if (child.pid === undefined) return false
  if (process.platform === 'win32') {
    // There are no groups, and the console has given Ctrl+C to every process already.
    const isRunning = child.exitCode === null && child.signalCode === null
    if (isRunning && name !== 0 && name !== 'SIGINT') spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'])
    return isRunning
  }
  try {
    return process.kill(-child.pid, name)
  } catch {
    return false
  }
}

/** A killed process cannot clean up, but its pipes close, and this one waits for that. */
function startGuard(): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined
  const guard = spawn('/bin/sh', ['-c', GUARD_SCRIPT], {stdio: ['pipe', 'ignore', 'ignore'], detached: true})
  // The command runs just as well where there is no /bin/sh.
  guard.on('error', () => {}).stdin.on('error', () => {})
  return guard
}

/** Runs a program without a shell, and resolves to its exit code once every process of its group is gone. */
export async function runCommand(argv: readonly string[], options: CommandOptions): Promise<number> {
  const {env, keepStdoutFree, signal, onStarted} = options
  const [program = '', ...args] = argv
  const isWindows = process.platform === 'win32'
  const start = isWindows ? (await import('cross-spawn')).default : spawn
  const guard = startGuard()
  let child: ChildProcess | undefined
  let deadline: number | undefined
  let forceTimer: NodeJS.Timeout | undefined

  const stop = (): void => {
    if (!child || deadline !== undefined) return
    deadline = Date.now() + GRACE_MS
    signalTree(child, signal.aborted ? (signal.reason as NodeJS.Signals) : 'SIGTERM')
    forceTimer = setTimeout(signalTree, GRACE_MS, child, 'SIGKILL')
  }

  try {
    // In a group of its own, so that a signal reaches the server under `npm start` and its shell too.
    child = start(program, args, {
      env: {...process.env, ...env},
      stdio: ['inherit', keepStdoutFree ? process.stderr.fd : 'inherit', 'inherit'],
      detached: !isWindows,
    })
    if (child.pid !== undefined) guard?.stdin?.write(`${child.pid}\n`)
    await once(child, 'spawn')
  } catch (error) {
    guard?.stdin?.end()
    throw startError(program, error)
  }

  try {
    onStarted()
    signal.addEventListener('abort', stop)
    if (signal.aborted) stop()
    // cross-spawn learns only now that cmd.exe did not find the program.
    const [code, killer] = (await once(child, 'exit').catch((error: unknown) => {
      throw startError(program, error)
    })) as [number | null, NodeJS.Signals]
    return code ?? 128 + os.constants.signals[killer]
  } finally {
    stop()
    while (signalTree(child, 0) && Date.now() < (deadline ?? 0)) await sleep(POLL_MS)
    signalTree(child, 'SIGKILL')
    clearTimeout(forceTimer)
    signal.removeEventListener('abort', stop)
    guard?.stdin?.end('\n')
  }
}
