import os from 'node:os'
import {RESERVED_NAMES} from '../../../engines/liquid/reserved.js'
import type {Services} from '../../../pipeline/contract.js'
import type {Answers, Expression, Value, Variables} from '../../../template/model.js'
import type {Expressions, Snippet} from './expressions.js'
import type {Manifest} from './manifest.js'

type Formula<Result> = Omit<Snippet<Result>, 'uses'>

export const NAME_QUESTION = 'project_name'
export const BUILT_INS = ['author', 'version', 'date', 'timestamp']

/** Reports a name that Liquid could not read back, and says whether it is fit to use. */
export function checkName(manifest: Manifest, section: string, name: string): boolean {
  const isReserved = [...RESERVED_NAMES, '__proto__'].includes(name)
  if (!isReserved && (/^[a-z_][\w-]*$/i.test(name) || /^[\p{L}_][\p{L}\p{M}\d_-]*$/u.test(name))) return true
  manifest.report([section, name], {
    code: isReserved ? 'reserved-name' : 'invalid-name',
    message: `"${name}" cannot name a variable${isReserved ? ': it has a meaning of its own in Liquid' : ''}.`,
    fix: isReserved
      ? `Rename it, say to "${name}_value".`
      : 'Start with a letter, and go on with letters, digits and _.',
  })
  return false
}

/** How to mend the use of a name that the manifest declares, but that has no value in this run. */
export function explainUnset(manifest: Manifest, name: string): string | undefined {
  const when = manifest.text(['parameters', name, 'when'])
  const fallback = 'give it a fallback with "| default:".'
  if (when) return `It is only asked when ${when}. Put its use inside {% if ${when} %}, or ${fallback}`
  if (manifest.get(['parameters', name]) !== undefined) return `Declare "${name}" above what uses it, or ${fallback}`
  if (manifest.get(['derived', name]) === undefined) return undefined
  return `It is derived from something that was skipped or comes later. Use it inside {% if ${name} %}, or ${fallback}`
}

function systemUser(): string {
  try {
    return os.userInfo().username
  } catch {
    // A container may run under an id that has no account.
    return process.env.USER ?? process.env.USERNAME ?? ''
  }
}

function localDate(clock: Date): string {
  return new Date(clock.getTime() - clock.getTimezoneOffset() * 60_000).toISOString().slice(0, 10)
}

function readDerived(manifest: Manifest, expressions: Expressions): Map<string, Snippet<string>> {
  const derived = new Map<string, Snippet<string>>()
  for (const name of manifest.keys(['derived'])) {
    const at = ['derived', name]
    if (!checkName(manifest, 'derived', name)) continue
    if (name === NAME_QUESTION || manifest.get(['parameters', name]) !== undefined) {
      const message = `"${name}" is both a parameter and a derived variable.`
      manifest.report(at, {code: 'duplicate-name', message, fix: 'Give the derived variable a name of its own.'})
      continue
    }
    if (manifest.text(at) === undefined) {
      const fix = `Write it in quotes, such as ${name} = "{{ project_name | kebab_case }}".`
      manifest.report(at, {code: 'invalid-value', message: `derived.${name} must be a string.`, fix})
    }
    derived.set(name, expressions.text(at))
  }
  return derived
}

/** Turns answers, all or only the first few, into what Liquid sees: built-in variables, answers and derived ones. */
export class Scope {
  readonly derived: ReadonlyMap<string, Snippet<string>>
  /** Every name that the template may use, whether or not it is set in this run. */
  readonly names: ReadonlySet<string>
  /** The `when` of each parameter that has one. */
  readonly conditions = new Map<string, Snippet<boolean>>()
  private user?: string

  constructor(
    manifest: Manifest,
    expressions: Expressions,
    private readonly services: Services,
  ) {
    this.derived = readDerived(manifest, expressions)
    for (const name of manifest.keys(['parameters'])) {
      const when = expressions.condition(['parameters', name])
      if (when) this.conditions.set(name, when)
    }
    this.names = new Set([NAME_QUESTION, ...BUILT_INS, ...manifest.keys(['parameters']), ...manifest.keys(['derived'])])
  }

  findUser(): string {
    return (this.user ??= this.services.options.gitIdentity().name ?? systemUser())
  }

  async variables(answers: Answers): Promise<Variables> {
    const {version, options} = this.services
    const variables: Variables = {
      version,
      date: localDate(options.clock),
      timestamp: Math.floor(options.clock.getTime() / 1000),
      ...answers,
    }
    // Asking git takes longer than rendering a small template, and most never name the author.
    const author = (): Value => options.author ?? answers.author ?? this.findUser()
    Object.defineProperty(variables, 'author', {get: author, enumerable: true, configurable: true})
    for (const [name, snippet] of this.derived) {
      try {
        const value = await snippet.evaluate(variables)
        Object.defineProperty(variables, name, {value, enumerable: true, writable: true, configurable: true})
      } catch (error) {
        // What is derived from a question that was skipped, or is yet to come, is unset like that question.
        const lacksInput = snippet.uses.some((use) => this.names.has(use.name) && !Object.hasOwn(variables, use.name))
        if (!lacksInput) throw error
      }
    }
    return variables
  }

  /** The variables once all is answered. A skipped question is unset even if an answer to it was given in advance. */
  async finalVariables(answers: Answers): Promise<Variables> {
    const remaining = {...answers}
    let variables = await this.variables(remaining)
    for (const [name, when] of this.conditions) {
      if (!Object.hasOwn(remaining, name) || (await when.evaluate(variables))) continue
      delete remaining[name]
      variables = await this.variables(remaining)
    }
    return variables
  }

  /** A snippet as the neutral model wants it, for use between the questions. */
  whileAsking<Result>({source, evaluate}: Formula<Result>): Expression<Result> {
    return {source, evaluate: async (answers) => evaluate(await this.variables(answers))}
  }

  afterAsking<Result>({source, evaluate}: Formula<Result>): Expression<Result> {
    return {source, evaluate: async (answers) => evaluate(await this.finalVariables(answers))}
  }
}
