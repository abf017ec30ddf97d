import {cancelled} from './errors.js'

export interface ProcessOptions {
  cwd?: string
  /** Laid over our own environment; undefined removes a variable. */
  env?: Record<string, string | undefined>
  input?: string
  signal?: AbortSignal
  /** Show the output on our stderr as it comes, instead of collecting it. Stdout is kept free for results. */
  show?: boolean
  /** Let the program read from the user's terminal. */
  interactive?: boolean
}

export interface ProcessResult {
  /** Null if a signal ended it. */
  exitCode: number | null
  stdout: string
  stderr: string
}

/** How long a cancelled program gets to end by itself. */
const GRACE_MS = 2000

/** Runs a program without a shell. Rejects if it cannot start (`ENOENT`), and once a cancelled one has ended. */
export async function runProcess(argv: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  const {cwd, env, input, signal, show, interactive} = options
  // Windows needs cross-spawn to find and quote for `npm.cmd` and its like.
  const spawn =
    process.platform === 'win32' ? (await import('cross-spawn')).default : (await import('node:child_process')).spawn
  if (signal?.aborted) throw cancelled()
  const [program = '', ...args] = argv
  const output = show ? process.stderr.fd : 'pipe'
  // In a group of its own, a program can be ended with all that it started, but it cannot use the terminal.
  const detached = !interactive && signal !== undefined && process.platform !== 'win32'
  const child = spawn(program, args, {
    cwd,
    env: {...process.env, ...env},
    stdio: [input === undefined ? (interactive ? 'inherit' : 'ignore') : 'pipe', output, output],
    detached,
    windowsHide: true,
  })

  const send = (name: NodeJS.Signals): void => {
    try {
      if (detached && child.pid) process.kill(-child.pid, name)
      else child.kill(name)
    } catch {
      // It has ended already.
    }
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
  // A program may end without reading its input; its exit code tells the story.
  child.stdin?.on('error', () => {}).end(input)
  try {
    const exitCode = await new Promise<number | null>((resolve, reject) => {
      child.once('error', reject).once('close', resolve)
    })
    if (signal?.aborted) {
      send('SIGKILL')
      throw cancelled()
    }
    return {exitCode, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString()}
  } finally {
    clearTimeout(forceTimer)
    signal?.removeEventListener('abort', stop)
  }
}
