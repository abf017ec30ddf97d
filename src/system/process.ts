import {spawn as nativeSpawn, spawnSync} from 'node:child_process'
import {cancelled} from './errors.js'

export interface ProcessOptions {
  cwd?: string
  /** Laid over our own environment; undefined removes a variable. */
  env?: Record<string, string | undefined>
  input?: string
  signal?: AbortSignal
  /** Show the output on our stderr as it comes, instead of collecting it. Stdout is kept free for results. */
  show?: boolean
  /** Sees what is collected, from stdout and stderr, as it comes. */
  onOutput?: (chunk: Buffer) => void
  /** Open files to take its stdout and stderr. */
  outputs?: [number, number]
  /** Let the program read from the user's terminal. */
  interactive?: boolean
}

export interface ProcessResult {
  /** Null if a signal ended it. */
  exitCode: number | null
  stdout: string
  stderr: string
  /** Its process group, if something that it started is still running. */
  lingeringGroup?: number
}

/** How long a cancelled program gets to end by itself. */
const GRACE_MS = 2000
const SIGNAL_LAG_MS = 50

/** Signals a group's leader with all that it started, and says whether any of them was there. 0 only asks. */
export function endProcessTree(pid: number, signal: NodeJS.Signals | 0): boolean {
  if (process.platform === 'win32')
    return signal !== 0 && spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], {windowsHide: true}).status === 0
  try {
    return process.kill(-pid, signal)
  } catch {
    return false
  }
}

/** Runs a program without a shell. Rejects if it cannot start (`ENOENT`), and once a cancelled one has ended. */
export async function runProcess(argv: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  const {cwd, env, input, signal, show, interactive} = options
  // Windows needs cross-spawn to find and quote for `npm.cmd` and its like.
  const spawn = process.platform === 'win32' ? (await import('cross-spawn')).default : nativeSpawn
  if (signal?.aborted) throw cancelled()
  const [program = '', ...args] = argv
  const output = show ? process.stderr.fd : 'pipe'
  const [out, err] = options.outputs ?? ([output, output] as const)
  // In a group of its own, a program can be ended with all that it started, but it cannot use the terminal.
  const detached = !interactive && signal !== undefined && process.platform !== 'win32'
  const child = spawn(program, args, {
    cwd,
    env: {...process.env, ...env},
    stdio: [input === undefined ? (interactive ? 'inherit' : 'ignore') : 'pipe', out, err],
    detached,
    windowsHide: true,
  })

  const send = (name: NodeJS.Signals): void => {
    if (child.pid && (detached || process.platform === 'win32')) endProcessTree(child.pid, name)
    else child.kill(name)
  }
  let forceTimer: NodeJS.Timeout | undefined
  const stop = (): void => {
    send('SIGTERM')
    forceTimer = setTimeout(send, GRACE_MS, 'SIGKILL')
  }
  signal?.addEventListener('abort', stop, {once: true})

  const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []]
  child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk))
  child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk))
  if (options.onOutput) for (const stream of [child.stdout, child.stderr]) stream?.on('data', options.onOutput)
  // A program may end without reading its input; its exit code tells the story.
  child.stdin?.on('error', () => {}).end(input)
  try {
    const exitCode = await new Promise<number | null>((resolve, reject) => {
      child.once('error', reject).once('close', resolve)
    })
    // Ctrl+C reaches both of us, and its end can be noticed before our own signal is.
    if (interactive && exitCode !== 0) await new Promise((resolve) => setTimeout(resolve, SIGNAL_LAG_MS))
    if (signal?.aborted) {
      send('SIGKILL')
      throw cancelled()
    }
    const lingeringGroup = detached && child.pid && endProcessTree(child.pid, 0) ? child.pid : undefined
    return {
      exitCode,
      lingeringGroup,
      stdout: Buffer.concat(stdout).toString(),
      stderr: Buffer.concat(stderr).toString(),
    }
  } finally {
    clearTimeout(forceTimer)
    signal?.removeEventListener('abort', stop)
  }
}
