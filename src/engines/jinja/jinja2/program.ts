import {fail, refuse} from '../python/values.js'
import {constant, type Expression, type Invocation, operand, type Target} from './syntax.js'

/** What the rewritten text calls back for, by its place in the program. */
export interface Step {
  expression: Expression
  file: string
  /** The shape that the value is taken apart into. */
  target?: Target
}

/** The filter that runs a step, and so the form in which its value goes back to minijinja. */
export type Purpose = 'print' | 'test' | 'value' | 'items' | 'file' | 'optional_file' | 'keep'

export const GLOBAL_NAMES = ['range', 'dict', 'namespace', 'cycler', 'joiner', 'lipsum', 'uuid4', 'random_ascii_string']
const MINIJINJA_GLOBALS = [...GLOBAL_NAMES, 'debug', 'now', 'randrange']

/** A template's name as minijinja holds it: in ASCII, and clear of minijinja's own globals. */
export function localName(name: string): string {
  if (MINIJINJA_GLOBALS.includes(name)) return `${name}__`
  return name.replaceAll(/\P{ASCII}/gu, (letter) => `_${letter.codePointAt(0)}_`)
}

/**
 * Rewrites expressions into calls of our filters, `(step|purpose(inputs))`. minijinja keeps the scopes and calls the
 * macros; the rest of an expression is ours, since its values, operators and methods are not Python's.
 */
export class ExpressionWriter {
  /** Names whose members are macros. */
  readonly modules = new Set(['self', 'loop'])
  /** Names that hold a function of ours, such as a joiner. */
  readonly functions = new Set(GLOBAL_NAMES)

  constructor(
    private readonly steps: Step[],
    private readonly file: string,
  ) {}

  write(purpose: Purpose, node: Expression, target?: Target): string {
    const inputs: string[] = []
    const expression = this.extract(node, inputs)
    return `(${this.steps.push({expression, file: this.file, target}) - 1}|${purpose}(${inputs.join(', ')}))`
  }

  text(text: string): string {
    return `{{ ${this.write('print', constant(text, 0))}|safe }}`
  }

  macroCall(node: Invocation): string {
    const callee = operand(node)
    const owner = operand(callee)
    const path = owner.kind === 'name' ? `${localName(owner.name)}.${localName(node.name)}` : localName(node.name)
    const values = node.labels.map((label, at) => {
      if (label.startsWith('*')) refuse(`"${label}" in the call of a macro`)
      const value = this.write(path === 'loop' ? 'items' : 'value', operand(node, at + 1))
      return label === '' ? value : `${localName(label)}=${value}`
    })
    if (path === 'loop.changed') refuse('loop.changed()')
    // minijinja would divide by zero and abort.
    if (path === 'loop.cycle' && values.length === 0) fail('loop.cycle() needs values to go through')
    return `${path}(${values.join(', ')})`
  }

  isMacroCall(node: Expression): node is Invocation {
    if (node.kind !== 'call') return false
    const callee = operand(node)
    if (callee.kind === 'name') return !this.functions.has(callee.name)
    const owner = operand(callee)
    return callee.kind === 'attribute' && owner.kind === 'name' && this.modules.has(owner.name)
  }

  private callsMacro(node: Expression): boolean {
    return this.isMacroCall(node) || node.operands.some((child) => this.callsMacro(child))
  }

  /** Replaces what minijinja has to work out by inputs, and collects the source of each. */
  private extract(node: Expression, inputs: string[]): Expression {
    const source = this.sourceOf(node)
    if (source === undefined) return {...node, operands: node.operands.map((child) => this.extract(child, inputs))}
    const known = node.kind === 'name' ? inputs.indexOf(source) : -1
    const index = known === -1 ? inputs.push(source) - 1 : known
    return {kind: 'input', index, name: node.kind === 'name' ? node.name : '', operands: [], line: node.line}
  }

  private sourceOf(node: Expression): string | undefined {
    const part = (purpose: Purpose, index: number): string => this.write(purpose, operand(node, index))
    if (node.kind === 'name') return localName(node.name)
    if (node.kind === 'call' && this.isMacroCall(node)) return this.macroCall(node)
    // Inputs are worked out beforehand, so a macro that may be skipped needs its condition outside too.
    const branches = node.kind === 'conditional' || node.kind === 'and' || node.kind === 'or'
    if (!branches || !node.operands.slice(1).some((child) => this.callsMacro(child))) return undefined
    if (node.kind === 'conditional') return `(${part('value', 1)} if ${part('test', 0)} else ${part('value', 2)})`
    return `(${part('value', 1)} if ${node.kind === 'or' ? 'not ' : ''}${part('keep', 0)} else (0|kept))`
  }
}
