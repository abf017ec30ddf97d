import type {Environment} from 'minijinja-js'
import {isX402Error, type Location, messageOf, templateError, type X402Error} from '../../system/errors.js'
import {limitError} from '../../system/limits.js'
import {didYouMean} from '../../system/nearest.js'
import {withinTimeLimit} from '../../system/pattern.js'
import {Budget} from '../budget.js'
import {isExhaustion, isSlip} from '../render-failure.js'
import {includeNotFound, type IncludeOptions, readInclude, type Source} from './includes.js'
import {loadMinijinja} from './wasm.js'

/**
 * Values are copied on their way in and out. Maps arrive as `Map`s, `none` and an unset name both as `undefined`,
 * and keyword arguments as a last `Map`. What a callback throws is reported with the file and line of its use.
 */
export type Callback = (...values: never[]) => unknown

export interface Bindings {
  variables?: Record<string, unknown>
  filters?: Record<string, Callback>
  tests?: Record<string, Callback>
  /** Values and functions that imported files see too. */
  globals?: Record<string, unknown>
}

/** What the callbacks of one rendering can ask for. */
export interface Host {
  budget: Budget
  /** Makes a file ready to be included under this name; false if there is none. */
  offer(name: string): boolean
}

export interface RuntimeOptions extends IncludeOptions {
  /** Turns the dialect into minijinja's, line for line. It is given included files too. */
  prepare?: (text: string, file: string) => string
  undefinedBehavior?: 'strict' | 'lenient' | 'chainable'
  /** Python's methods on strings, lists and maps, as far as minijinja has them. */
  pythonMethods?: boolean
}

/** An output that grows by doubling needs room for its old and its new self. */
const MEMORY_FACTOR = 4
const LEAST_MEMORY_BYTES = 32 * 1024 * 1024
const MOST_FUEL = 2 ** 32 - 1
const NAMED_FILE = /\{%[-+]?\s*(?:include|import|from|extends)\s+(["'])([^"'\n]+)\1/g
const REPORT = /^([^]*?)(?: \(in (\S[^\n]*):(\d+)\))?(?:\n-{3,} [^]*)?$/
/** minijinja escapes HTML by a name's ending, and no ending of its list is a space. */
const NO_ESCAPING = ' '

/** minijinja takes no new file while it renders, so the rendering starts again with this one. */
class FileWanted extends Error {
  constructor(
    readonly wanted: string,
    readonly source: Source,
  ) {
    super(wanted)
  }
}

interface Attempt {
  origin: string
  budget: Budget
  included: Map<string, Source>
  bindings: Bindings
  thrown?: unknown
}

/** minijinja within our limits: strict, keeping the last newline, never escaping, reading from the template alone. */
export class JinjaRuntime {
  private library?: typeof Environment

  constructor(private readonly options: RuntimeOptions) {}

  /** `bind` is called again whenever the rendering starts over, so it should make any state anew. */
  render(text: string, origin: string, bind: (host: Host) => Bindings): string {
    const budget = new Budget(this.options.limits, origin, text.length)
    const included = new Map<string, Source>()
    const prepared = this.prepare({file: origin, text}, included)
    const offer = (name: string): boolean => {
      if (included.has(name)) return true
      const source = readInclude(this.options, name)
      if (source) throw new FileWanted(name, source)
      return false
    }
    for (;;) {
      const attempt: Attempt = {origin, budget, included, bindings: bind({budget, offer})}
      try {
        const {variables = {}} = attempt.bindings
        return budget.finish(
          this.run(attempt, text.length, (env) => env.renderNamedStr(origin + NO_ESCAPING, prepared, variables)),
        )
      } catch (error) {
        if (!(error instanceof FileWanted)) throw error
        budget.checkTime()
        this.include(error.wanted, error.source, included)
      }
    }
  }

  /** Throws what is wrong with the text's syntax, without rendering it. */
  check(text: string, origin: string): void {
    const budget = new Budget(this.options.limits, origin)
    const prepared = this.options.prepare?.(text, origin) ?? text
    this.run({origin, budget, included: new Map(), bindings: {}}, text.length, (env) => {
      env.addTemplate(origin + NO_ESCAPING, prepared)
    })
  }

  private prepare({file, text}: Source, included: Map<string, Source>): string {
    const prepared = this.options.prepare?.(text, file) ?? text
    // Read ahead, or `ignore missing` would pass over a file that is there.
    for (const [, , name = ''] of prepared.matchAll(NAMED_FILE)) {
      const source = included.has(name) ? undefined : this.readIfAllowed(name)
      if (source) this.include(name, source, included)
    }
    return prepared
  }

  /** A refusal waits until the tag is reached, when its line is known. */
  private readIfAllowed(name: string): Source | undefined {
    try {
      return readInclude(this.options, name)
    } catch (error) {
      if (isX402Error(error)) return undefined
      throw error
    }
  }

  private include(name: string, source: Source, included: Map<string, Source>): void {
    included.set(name, source)
    const {limits} = this.options
    if ([...included.values()].reduce((length, {text}) => length + text.length, 0) > limits.rendered_file_bytes)
      throw limitError(limits, 'rendered_file_bytes', `Including ${source.file} and the files before it`)
    const text = this.prepare(source, included)
    // Its name is not ours to choose, so escaping is switched off from within, where the ending would switch it on.
    const wrap =
      /\.(html?|xml|json5?|js|ya?ml)(\.(j2|jinja2?))?$/.test(name) && !/\{%[-+]?\s*(macro|extends)/.test(text)
    included.set(name, {...source, text: wrap ? `{% autoescape false %}${text}{% endautoescape %}` : text})
  }

  private run<Result>(attempt: Attempt, length: number, work: (env: Environment) => Result): Result {
    const {limits, undefinedBehavior = 'strict', pythonMethods} = this.options
    attempt.budget.checkTime()
    this.library ??= loadMinijinja(Math.max(LEAST_MEMORY_BYTES, limits.rendered_file_bytes * MEMORY_FACTOR))
    const env = new this.library()
    env.debug = false
    env.keepTrailingNewline = true
    env.undefinedBehavior = undefinedBehavior
    env.fuel = Math.min(MOST_FUEL, limits.steps + length)
    if (pythonMethods) env.enablePyCompat()
    register(env, attempt)
    try {
      const all = (): Result => {
        for (const [name, {text}] of attempt.included) env.addTemplate(name, text)
        return work(env)
      }
      const result = withinTimeLimit(all, limits, `Rendering ${attempt.origin}`, {file: attempt.origin})
      env.free()
      return result
    } catch (error) {
      // A trap or an interruption leaves the copy's memory in any state.
      if (error instanceof Error && error.name === 'Error') env.free()
      else this.library = undefined
      throw this.explain(error, attempt)
    }
  }

  private explain(error: unknown, attempt: Attempt): Error {
    const {origin, included, budget, thrown} = attempt
    if (isX402Error(error)) return error
    if (thrown instanceof FileWanted) return thrown
    const [, report = '', name = '', line] = REPORT.exec(messageOf(error)) ?? []
    const at = {file: included.get(name)?.file ?? origin, line: line === undefined ? undefined : Number(line)}
    const cause = thrown ?? error
    if (isX402Error(cause)) return located(cause, at)
    if (isExhaustion(cause)) {
      return located(budget.exceeded(/stack/.test(cause.message) ? 'depth' : 'rendered_file_bytes'), at)
    }
    if (isSlip(cause)) return cause
    if (thrown !== undefined) return renderFailure(messageOf(thrown), at)
    // Running out of memory aborts, and running out of stack reads below address zero.
    if (cause instanceof Error && cause.name === 'RuntimeError') {
      return budget.exceeded(/out of bounds/.test(report) ? 'depth' : 'rendered_file_bytes')
    }
    if (/ran out of fuel|too many elements/.test(report)) return located(budget.exceeded('steps'), at)
    if (/recursion limit|maximum recursion/.test(report))
      return located(beyondMinijinja('macros, includes or expressions'), at)
    const missing = /^template not found: .*?"(.*?)"/.exec(report)?.[1]
    if (missing === undefined) return explainReport(report, at, attempt.bindings)
    try {
      const source = included.has(missing) ? undefined : readInclude(this.options, missing)
      return source ? new FileWanted(missing, source) : located(includeNotFound(this.options, missing), at)
    } catch (refusal) {
      if (isX402Error(refusal)) return located(refusal, at)
      throw refusal
    }
  }
}

function register(env: Environment, attempt: Attempt): void {
  const guard =
    (callback: Callback) =>
    (...values: never[]): unknown => {
      try {
        return callback(...values)
      } catch (error) {
        attempt.thrown ??= error
        // Throwing would trap. A value that minijinja cannot take fails cleanly, and with the line.
        return Symbol('failed')
      }
    }
  const {filters = {}, tests = {}, globals = {}} = attempt.bindings
  for (const [name, filter] of Object.entries(filters)) env.addFilter(name, guard(filter))
  for (const [name, test] of Object.entries(tests)) env.addTest(name, guard(test))
  for (const [name, value] of Object.entries(globals)) {
    env.addGlobal(name, typeof value === 'function' ? guard(value as Callback) : value)
  }
}

export function located(error: X402Error, at: Location): X402Error {
  return error.line === undefined ? Object.assign(error, at) : error
}

/** minijinja has bounds of its own, which no setting raises. */
export function beyondMinijinja(what: string, most?: number): X402Error {
  return templateError({
    code: 'limit-exceeded',
    message: `The nesting of ${what} passes the limit "depth", which is fixed${most ? ` at ${most}` : ''} for them in this engine.`,
    fix: 'Look for one that leads back to itself, or nest them less deeply.',
  })
}

export function renderFailure(reason: string, at: Location = {}): X402Error {
  const fix = 'Correct the expression on this line.'
  return templateError({code: 'render-failed', message: `This cannot be rendered: ${reason}.`, fix, ...at})
}

export function syntaxError(reason: string, at: Location = {}): X402Error {
  const fix = 'Correct the tag, or put text that only looks like one between {% raw %} and {% endraw %}.'
  return templateError({code: 'template-syntax', message: `Bad template syntax: ${reason}.`, fix, ...at})
}

export function unknownName(kind: string, name: string, known: Iterable<string>, at: Location = {}): X402Error {
  const fix = `${didYouMean(name, known)}Use a built-in ${kind}.`
  return templateError({code: `unknown-${kind}`, message: `There is no ${kind} "${name}".`, fix, ...at})
}

function explainReport(report: string, at: Location, {filters, tests, globals}: Bindings): X402Error {
  if (report.startsWith('syntax error: ')) return syntaxError(report.slice('syntax error: '.length), at)
  const [, kind, name] = /^unknown (filter|test|function): (?:\w+ )?(\S+) is unknown/.exec(report) ?? []
  if (kind && name) {
    return unknownName(kind, name, Object.keys({filter: filters, test: tests}[kind] ?? globals ?? {}), at)
  }
  if (!report.startsWith('undefined value')) return renderFailure(report, at)
  const fix = 'Check the names on this line, or give the value a default.'
  return templateError({code: 'unknown-variable', message: 'This line uses a value that is not set.', fix, ...at})
}
