export const EXIT = {
  failure: 1,
  usage: 2,
  template: 3,
  source: 4,
  target: 5,
  consent: 6,
  cancelled: 130,
} as const

export type ExitCode = (typeof EXIT)[keyof typeof EXIT]

/** A place in a file. Inside a template, `file` is relative to the template's folder. */
export interface Location {
  file?: string
  line?: number
}

export interface Problem extends Location {
  severity: 'error' | 'warning'
  /** Stable and kebab-case: scripts match on it. */
  code: string
  message: string
  fix: string
}

export interface ErrorFacts extends Location {
  code: string
  message: string
  fix: string
  /** The text of the line at fault. Left out, it is read from the template. */
  sourceLine?: string
  /** Every problem found, when there is more than one to mend. */
  problems?: Problem[]
  cause?: unknown
}

// A marker and not `instanceof`, because a plugin may bring its own copy of this class.
const MARKER = Symbol.for('x402.error')

/** A failure that we expected and can explain: what, where, and how to fix it. */
export class X402Error extends Error {
  override readonly name = 'X402Error'
  readonly code: string
  readonly fix: string
  readonly exitCode: ExitCode
  file?: string
  line?: number
  sourceLine?: string
  problems?: Problem[]
  stage?: string
  plugin?: string

  constructor(exitCode: ExitCode, facts: ErrorFacts) {
    super(facts.message, facts.cause === undefined ? undefined : {cause: facts.cause})
    Object.defineProperty(this, MARKER, {value: true})
    this.exitCode = exitCode
    this.code = facts.code
    this.fix = facts.fix
    this.file = facts.file
    this.line = facts.line
    this.sourceLine = facts.sourceLine
    this.problems = facts.problems
  }
}

export type ErrorFactory = (facts: ErrorFacts) => X402Error

export const failure: ErrorFactory = (facts) => new X402Error(EXIT.failure, facts)
export const usageError: ErrorFactory = (facts) => new X402Error(EXIT.usage, facts)
export const templateError: ErrorFactory = (facts) => new X402Error(EXIT.template, facts)
export const sourceError: ErrorFactory = (facts) => new X402Error(EXIT.source, facts)
export const targetError: ErrorFactory = (facts) => new X402Error(EXIT.target, facts)

export function cancelled(): X402Error {
  return new X402Error(EXIT.cancelled, {
    code: 'cancelled',
    message: 'Cancelled.',
    fix: 'Run the command again when you are ready.',
  })
}

export function isX402Error(error: unknown): error is X402Error {
  return typeof error === 'object' && error !== null && MARKER in error
}

export function toProblem({code, message, fix, file, line}: X402Error): Problem {
  return {severity: 'error', code, message, fix, file, line}
}

/** Throws the first error among `problems`, carrying the others with it. Warnings pass. */
export function throwOnErrors(problems: readonly Problem[], makeError: ErrorFactory): void {
  const errors = problems.filter((problem) => problem.severity === 'error')
  if (errors[0]) throw makeError({...errors[0], problems: errors.length > 1 ? errors : undefined})
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The `ENOENT`-like code of an error from the operating system. */
export function errnoOf(error: unknown): string | undefined {
  const code = (error as {code?: unknown} | null | undefined)?.code
  return typeof code === 'string' ? code : undefined
}
