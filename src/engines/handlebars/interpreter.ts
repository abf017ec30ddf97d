import {templateError} from '../../system/errors.js'
import type {Value, Variables} from '../../template/model.js'
import type {Budget} from '../budget.js'
import {display, HELPERS, isTextHelper, isTruthy, type Maybe, memberOf, whenUnset} from './helpers.js'
import {type Call, ESCAPE_ADVICE, type Node, type Path, type Term} from './syntax.js'
import type {Vault} from './vault.js'

const ENTITIES: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '&': '&amp;',
  "'": '&#x27;',
  '`': '&#x60;',
  '=': '&#x3D;',
}

/** What `each` and `with` open. */
interface Frame {
  context: Maybe
  /** From `as |item|`. */
  names: Variables
  /** `@index` and the like. */
  data: Variables
}

export interface Rendering {
  file: string
  variables: Variables
  budget: Budget
  vault: Vault
  /** The value of a variable that is needed and unset, if one can be had. */
  supply(name: string): Promise<Maybe>
}

export class Interpreter {
  private readonly frames: Frame[]
  private output = ''

  constructor(private readonly rendering: Rendering) {
    this.frames = [{context: rendering.variables, names: {}, data: {root: rendering.variables}}]
  }

  async render(nodes: Node[]): Promise<string> {
    await this.run(nodes)
    return this.rendering.budget.finish(this.output)
  }

  private async run(nodes: Node[]): Promise<void> {
    this.rendering.budget.step(nodes.length + 1)
    for (const node of nodes) {
      if (node.kind === 'block') await this.block(node)
      else this.write(node.kind === 'text' ? node.text : await this.printed(node.term, node.isEscaped))
    }
  }

  private write(text: string): void {
    this.rendering.budget.checkLength(this.output.length + text.length)
    this.output += text
  }

  private async printed(term: Term, isEscaped: boolean): Promise<string> {
    const text = display(await this.evaluate(term, 'missing'))
    const isPlain = !isEscaped || (term.kind === 'call' && isTextHelper(term.helper))
    return isPlain ? text : text.replaceAll(/[<>"&'`=]/g, (character) => ENTITIES[character] ?? character)
  }

  private async block({helper, subject, names, includesZero, body, otherwise}: Node & {kind: 'block'}): Promise<void> {
    const value = subject ? await this.evaluate(subject, 'fine') : true
    const holds = isTruthy(value) || (includesZero && value === 0)
    if (helper !== 'each' && helper !== 'with') return this.run(holds === (helper !== 'unless') ? body : otherwise)
    if (!holds || (helper === 'each' && typeof value !== 'object')) return this.run(otherwise)
    const named = (...values: Value[]): Variables => Object.fromEntries(names.map((it, at) => [it, values[at] ?? null]))
    if (helper === 'with') return this.within({context: value, names: named(value ?? null), data: {}}, body)
    const isList = Array.isArray(value)
    const entries = Object.entries(value as Variables)
    if (!isList) entries.sort(([a], [b]) => (a < b ? -1 : 1))
    for (const [index, [key, item]] of entries.entries()) {
      const data = {index, key, first: index === 0, last: index === entries.length - 1}
      await this.within({context: item, names: named(item, isList ? index : key), data}, body)
    }
  }

  private async within(frame: Frame, body: Node[]): Promise<void> {
    this.frames.push(frame)
    await this.run(body)
    this.frames.pop()
  }

  private find({parts, up, isData}: Path): Maybe {
    const frames = this.frames.slice(0, Math.max(1, this.frames.length - up))
    const tables = frames.map((frame) => (isData ? frame.data : frame.names))
    const table = tables.findLast((it) => Object.hasOwn(it, parts[0] ?? ''))
    return parts.reduce<Maybe>(memberOf, table ?? (isData ? undefined : frames.at(-1)?.context))
  }

  private async evaluate(term: Term, unset: ReturnType<typeof whenUnset>): Promise<Maybe> {
    const {budget, supply, file} = this.rendering
    budget.step()
    if (term.kind === 'literal') return term.value
    if (term.kind === 'call') return this.call(term)
    const value = this.find(term)
    if (value !== undefined || unset === 'fine') return value
    const name = term.parts.join('.')
    if (unset === 'word') return name
    const variable = variableOf(term, this.frames.length - 1)
    const supplied = variable === undefined ? undefined : await supply(variable)
    if (supplied !== undefined) return supplied
    const advice =
      this.frames.length > 1 ? 'Inside {{#each}} and {{#with}}, a variable is written as @root.name.' : 'Declare it.'
    throw templateError({
      code: 'unknown-variable',
      message: `"${name}" is not defined.`,
      fix: `${advice} ${ESCAPE_ADVICE}`,
      file,
      line: term.line,
    })
  }

  private async call({helper, params, line}: Call): Promise<Maybe> {
    const {budget, vault, file} = this.rendering
    const values: Maybe[] = []
    for (const [index, param] of params.entries()) values.push(await this.evaluate(param, whenUnset(helper, index)))
    const fault = (message: string, fix: string): Error =>
      templateError({code: 'render-failed', message, fix, file, line})
    const result = HELPERS[helper]?.(values, {budget, vault, fault})
    if (typeof result === 'string') budget.build(result.length)
    return result
  }
}

/** The parts of a path that starts at the template's variables, `depth` frames down; undefined for any other. */
export function rootParts({parts, up, isData}: Path, depth: number): string[] | undefined {
  if (isData) return parts[0] === 'root' ? parts.slice(1) : undefined
  return up >= depth ? parts : undefined
}

function variableOf(path: Path, depth: number): string | undefined {
  const parts = rootParts(path, depth)
  return parts?.length === 1 ? parts[0] : undefined
}
