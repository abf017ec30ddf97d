import fs from 'node:fs'
import path from 'node:path'
import {cancelled, errnoOf, messageOf} from '../../system/errors.js'
import {endProcessTree, runProcess} from '../../system/process.js'
import {workingFolderOf} from '../../template/invocation.js'
import type {TestStep} from '../../template/model.js'

export interface StepResult {
  name: string
  passed: boolean
  seconds: number
  /** Why it failed, worded to follow its name. */
  reason?: string
  /** The end of what a failed step printed. */
  output?: string
}

const DEFAULT_SECONDS = 600
const TAIL_BYTES = 8192
const TAIL_LINES = 30

function tailOf(file: string): string {
  const descriptor = fs.openSync(file, 'r')
  try {
    const buffer = Buffer.alloc(TAIL_BYTES)
    const length = fs.readSync(
      descriptor,
      buffer,
      0,
      TAIL_BYTES,
      Math.max(0, fs.fstatSync(descriptor).size - TAIL_BYTES),
    )
    return buffer.toString('utf8', 0, length).trimEnd().split('\n').slice(-TAIL_LINES).join('\n')
  } finally {
    fs.closeSync(descriptor)
  }
}

/** Runs the steps of one case. Output goes to files, so a server that setup leaves running holds no pipe open. */
export class StepRunner {
  readonly results: StepResult[] = []
  private readonly lingering: number[] = []

  constructor(
    private readonly project: string,
    private readonly logs: string,
    private readonly onStart: (name: string) => void,
  ) {}

  /** Whether the case may go on. Without a signal, only its timeout stops it. */
  async run(step: TestStep, signal?: AbortSignal): Promise<boolean> {
    this.onStart(step.name)
    const started = performance.now()
    const files = ['out', 'err'].map((stream) => path.join(this.logs, `${this.results.length}.${stream}`))
    const descriptors = files.map((file) => fs.openSync(file, 'w')) as [number, number]
    const failure = await this.attempt(step, descriptors, signal).finally(() =>
      descriptors.forEach((it) => fs.closeSync(it)),
    )
    const [out = '', err = ''] = files.map(tailOf)
    const reason = failure ?? (step.failsOnStderr && err !== '' ? 'wrote to stderr' : undefined)
    const seconds = Math.round(performance.now() - started) / 1000
    const output = reason && [out, err].filter(Boolean).join('\n')
    this.results.push({name: step.name, passed: reason === undefined, seconds, reason, output})
    return reason === undefined || step.mayFail === true
  }

  /** Ends whatever the steps started in the background. */
  close(): void {
    for (const pid of this.lingering) endProcessTree(pid, 'SIGKILL')
  }

  private async attempt(step: TestStep, outputs: [number, number], signal?: AbortSignal): Promise<string | undefined> {
    const {argv, env, seconds = DEFAULT_SECONDS} = step
    const cwd = workingFolderOf(step, this.project)
    if (cwd === undefined) return `is to run in ${step.cwd}, which the project does not have`
    const timeout = AbortSignal.timeout(seconds * 1000)
    try {
      const either = signal ? AbortSignal.any([signal, timeout]) : timeout
      const {exitCode, lingeringGroup} = await runProcess(argv, {cwd, env, outputs, signal: either})
      if (lingeringGroup) this.lingering.push(lingeringGroup)
      return exitCode === 0
        ? undefined
        : exitCode === null
          ? 'was ended by a signal'
          : `failed with exit code ${exitCode}`
    } catch (error) {
      if (signal?.aborted) throw cancelled()
      if (timeout.aborted) return `was stopped after ${seconds} seconds`
      return `could not start: ${errnoOf(error) === 'ENOENT' ? `${argv[0]} was not found` : messageOf(error)}`
    }
  }
}
