import {type Location, templateError, type X402Error} from '../../system/errors.js'
import {limitError} from '../../system/limits.js'
import type {Budget} from '../budget.js'
import {unknownName} from '../jinja/runtime.js'
import type {Words} from './lexer.js'
import {FILTERS, FUNCTIONS} from './library.js'
import {TESTS} from './operators.js'

/** An expression in minijinja's syntax. The functions that it calls are in bindings.ts. */
export interface Code {
  value: string
  /** For a variable, which a condition may name without it being set: whether it is. */
  isSet?: string
  /** For a variable with no filter on it yet. */
  use?: {optional: boolean}
}

/** What an expression needs from the file around it. */
export interface Scope {
  budget: Budget
  /** Notes that the variable is read, and gives the places to look for it, innermost first. */
  read(name: string, at: Required<Location>): {places: string; use: {optional: boolean}}
  isInLoop(): boolean
  callMacro(name: string, args: Map<string, string>, at: Location): string
}

/** No brace survives, so that nothing in a text can look like a tag. */
export const literal = (text: string): string => JSON.stringify(text).replaceAll('{', '\\u007b')

export function unsupported(what: string, fix: string, at: Location): X402Error {
  return templateError({code: 'unsupported-syntax', message: `${what} is not supported.`, fix, ...at})
}

/** Reads Tera's expressions, in which a filter binds looser than arithmetic and `~`. */
export class ExpressionReader {
  private depth = 0

  constructor(
    private readonly words: Words,
    private readonly scope: Scope,
  ) {}

  expression(): Code {
    const {limits} = this.scope.budget
    if (++this.depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of the expression', this.words.at)
    const code = this.logic('or', () => this.logic('and', () => this.negation()))
    this.depth--
    return code
  }

  condition(code = this.expression()): string {
    if (code.use) code.use.optional = true
    const truth = this.call('truth', code.value)
    return code.isSet ? `(${code.isSet} and ${truth})` : truth
  }

  /** One filter, read from its name on. */
  filter(input: Code): Code {
    const name = this.known('filter', FILTERS)
    const args = this.words.accept('(') ? this.namedArguments() : new Map<string, string>()
    if (name !== 'default' || !input.use)
      return {value: this.call('apply', literal(name), input.value, this.pairs(args)), isSet: input.isSet}
    input.use.optional = true
    return {
      value: `(${input.value} if ${input.isSet} else ${args.get('value') ?? this.words.refuse('default(value=...)')})`,
    }
  }

  call(name: string, ...args: string[]): string {
    // Each link of a chain copies all before it, and a key that may be unset is written twice.
    this.scope.budget.build(args.reduce((length, arg) => length + arg.length, 0))
    return `${name}(${[this.words.at.line, ...args].join(', ')})`
  }

  private logic(operator: string, operand: () => Code): Code {
    const first = operand()
    if (this.words.peek() !== operator) return first
    const parts = [this.condition(first)]
    while (this.words.accept(operator)) parts.push(this.condition(operand()))
    return {value: `(${parts.join(` ${operator} `)})`}
  }

  private negation(): Code {
    return this.words.accept('not') ? {value: `(not ${this.condition(this.comparison())})`} : this.comparison()
  }

  private comparison(): Code {
    const sum = (operand: () => Code): Code => this.chain(['+', '-'], () => this.chain(['*', '/', '%'], operand))
    const side = (): Code => sum(() => this.filtered(this.chain(['~'], () => sum(() => this.operand()))))
    const left = side()
    const isNegated = this.words.peek(1) === 'in' && this.words.accept('not')
    const operator = this.words.accept('<', '<=', '>', '>=', '==', '!=', 'in')
    if (!operator) return left
    const value = this.call('operate', literal(operator), left.value, side().value)
    return {value: isNegated ? `(not ${value})` : value}
  }

  private chain(operators: string[], operand: () => Code): Code {
    let left = operand()
    for (let operator; (operator = this.words.accept(...operators));)
      left = {value: this.call('operate', literal(operator), left.value, operand().value)}
    return left
  }

  private filtered(input: Code): Code {
    let code = input
    while (this.words.accept('|')) code = this.filter(code)
    return code
  }

  private operand(): Code {
    const {words} = this
    if (words.accept('(')) {
      const inner = this.expression()
      words.expect(')')
      return inner
    }
    if (words.accept('['))
      return {value: this.call('list', `[${words.list(']', () => this.expression().value).join(', ')}]`)}
    if (words.accept('true', 'True')) return {value: 'true'}
    if (words.accept('false', 'False')) return {value: 'false'}
    if (/^["'`]./s.test(words.peek())) return {value: literal(words.take().slice(1, -1))}
    const sign = /^\d/.test(words.peek(1)) ? (words.accept('-') ?? '') : ''
    if (/^\d/.test(words.peek()))
      return {value: `{"${words.peek().includes('.') ? 'float' : 'int'}": "${sign}${words.take()}"}`}
    if (!/^[a-zA-Z_]/.test(words.peek())) words.refuse('a value')
    if (words.peek(1) === '::') return this.macroCall()
    if (words.peek(1) !== '(') return this.tested(this.variable())
    const name = this.known('function', FUNCTIONS)
    words.expect('(')
    return {value: this.call('invoke', literal(name), this.pairs(this.namedArguments()))}
  }

  private macroCall(): Code {
    const {words} = this
    const namespace = words.name()
    if (namespace !== 'self')
      throw unsupported(
        `The namespace ${namespace}`,
        'Define the macro in this file, and call it as self::NAME().',
        words.at,
      )
    words.expect('::')
    const name = words.name()
    words.expect('(')
    return {value: this.scope.callMacro(name, this.namedArguments(), words.at)}
  }

  private variable(): Code {
    const {words, scope} = this
    const written = words.take()
    if (written === '__tera_context') throw unsupported(written, 'Print the variables by name.', words.at)
    if (scope.isInLoop() && /^loop\.(first|last|index0?)$/.test(written))
      return {
        value: written.includes('index') ? `{"int": ${written} ~ ""}` : written,
        isSet: 'true',
        use: {optional: true},
      }
    const [name = '', ...members] = written.split('.')
    const keys = members.map(literal)
    for (;;) {
      if (/^\.\w/.test(words.peek())) keys.push(...words.take().slice(1).split('.').map(literal))
      else if (words.accept('[')) keys.push(words.list(']', () => this.expression())[0]?.value ?? words.refuse('a key'))
      else break
    }
    const {places, use} = scope.read(name, words.at)
    const args = [literal(name), `[${keys.join(', ')}]`, places]
    return {value: this.call('read', ...args), isSet: this.call('is_set', ...args), use}
  }

  private tested(subject: Code): Code {
    const {words} = this
    if (!words.accept('is')) return subject
    const isNegated = words.accept('not') !== undefined
    const presence = words.accept('defined', 'undefined')
    if (presence) {
      if (subject.use) subject.use.optional = true
      return {value: `(${isNegated === (presence === 'defined') ? 'not ' : ''}${subject.isSet})`}
    }
    const name = this.known('test', TESTS)
    const args = words.accept('(') ? words.list(')', () => this.expression().value) : []
    return {
      value: `(${isNegated ? 'not ' : ''}${this.call('check', literal(name), subject.value, `[${args.join(', ')}]`)})`,
    }
  }

  private namedArguments(): Map<string, string> {
    const {words} = this
    const read = (): [string, string] => {
      if (words.peek(1) !== '=') words.refuse('an argument with its name, as in sep=", "')
      const name = words.name()
      words.expect('=')
      return [name, this.expression().value]
    }
    return new Map(words.list(')', read))
  }

  private pairs(args: Map<string, string>): string {
    return `[${[...args].map(([name, value]) => `[${literal(name)}, ${value}]`).join(', ')}]`
  }

  private known(kind: string, library: object): string {
    const name = this.words.name()
    if (!Object.hasOwn(library, name)) throw unknownName(kind, name, Object.keys(library), this.words.at)
    return name
  }
}
