import {limitError, type Limits} from '../../../system/limits.js'
import {lookUp} from '../python/call.js'
import {COMPARISONS, type Comparison} from '../python/comparing.js'
import {Unset, type Value} from '../python/values.js'
import {syntaxError} from '../runtime.js'
import type {Token} from './lexer.js'
import {constant, type Expression, type Invocation, nameNode, type Target} from './syntax.js'

const WORDS: Record<string, Value> = {true: true, True: true, false: false, False: false, none: null, None: null}
/** From the loosest to the tightest. */
const ARITHMETIC = [['+', '-'], ['~'], ['*', '/', '//', '%'], ['**']]
const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\n': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
}
const ESCAPE = /\\(?:([0-7]{1,3})|(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))/gs

/** Reads the tokens of one tag by Jinja2's grammar. */
export class Parser {
  private at = 0
  private depth = 0

  constructor(
    private readonly tokens: Token[],
    private readonly place: {file: string; line: number},
    private readonly limits: Limits,
  ) {}

  get line(): number {
    return this.peek().line
  }

  get done(): boolean {
    return this.at >= this.tokens.length
  }

  reject(reason: string): never {
    throw syntaxError(reason, {file: this.place.file, line: this.line})
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text
  }

  /** Moves past these tokens if they all come next. */
  skip(...texts: string[]): boolean {
    const found = texts.every((text, ahead) => this.sees(text, ahead))
    if (found) this.at += texts.length
    return found
  }

  expect(text: string): void {
    if (!this.skip(text)) this.unexpected(`"${text}"`)
  }

  finish(): void {
    if (!this.done) this.unexpected('the end of the tag')
  }

  name(): string {
    return this.peek().kind === 'name' ? this.next().text : this.unexpected('a name')
  }

  /** Items with commas between, up to and with `close`. */
  listed<Item>(close: string, read: () => Item): Item[] {
    const items: Item[] = []
    while (!this.skip(close)) {
      items.push(read())
      if (!this.sees(close)) this.expect(',')
    }
    return items
  }

  target(): Target {
    const one = (): Target => (this.skip('(') ? this.nested(() => this.listed(')', one)) : this.name())
    const first = one()
    if (!this.sees(',')) return first
    const targets = [first]
    while (this.skip(',') && !this.sees('in') && !this.sees('=')) targets.push(one())
    return targets
  }

  /** An expression, or several with commas as a tuple. */
  expressions(conditional = true): Expression {
    const read = (): Expression => (conditional ? this.expression() : this.logic('or'))
    const first = read()
    if (!this.sees(',')) return first
    const operands = [first]
    while (this.skip(',') && !this.done && !this.sees(')')) operands.push(read())
    return {kind: 'tuple', operands, line: first.line}
  }

  expression(): Expression {
    return this.nested(() => {
      let node = this.logic('or')
      while (this.skip('if')) {
        const {line} = node
        const condition = this.logic('or')
        const otherwise = this.skip('else') ? this.expression() : constant(new Unset('else', undefined, true), line)
        node = {kind: 'conditional', operands: [condition, node, otherwise], line}
      }
      return node
    })
  }

  filter(subject: Expression): Expression {
    return this.invocation('filter', this.dottedName(), subject)
  }

  private peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? {kind: 'end', text: '', line: this.tokens.at(-1)?.line ?? this.place.line}
  }

  private next(): Token {
    const token = this.peek()
    this.at++
    return token
  }

  private unexpected(wanted: string): never {
    return this.reject(`expected ${wanted}, found ${this.done ? 'the end of the tag' : `"${this.peek().text}"`}`)
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > this.limits.depth) throw limitError(this.limits, 'depth', 'The expression', this.place)
    const result = read()
    this.depth--
    return result
  }

  private dottedName(): string {
    let name = this.name()
    while (this.skip('.')) name += `.${this.name()}`
    return name
  }

  private logic(kind: 'or' | 'and'): Expression {
    const read = (): Expression => (kind === 'or' ? this.logic('and') : this.negation())
    let node = read()
    while (this.skip(kind)) node = {kind, operands: [node, read()], line: node.line}
    return node
  }

  private negation(): Expression {
    const {line} = this
    if (this.skip('not')) return {kind: 'not', operands: [this.nested(() => this.negation())], line}
    const first = this.arithmetic(0)
    const operands = [first]
    const operators: Comparison[] = []
    for (;;) {
      const operator = this.skip('not', 'in') ? 'not in' : lookUp(COMPARISONS, this.peek().text) && this.next().text
      if (!operator) return operators.length > 0 ? {kind: 'comparison', operators, operands, line} : first
      operators.push(operator as Comparison)
      operands.push(this.arithmetic(0))
    }
  }

  private arithmetic(level: number): Expression {
    const operators = ARITHMETIC[level]
    if (!operators) return this.filtered(this.signed())
    let node = this.arithmetic(level + 1)
    while (operators.includes(this.peek().text)) {
      node = {
        kind: 'arithmetic',
        operator: this.next().text,
        operands: [node, this.arithmetic(level + 1)],
        line: node.line,
      }
    }
    return node
  }

  private signed(): Expression {
    if (!this.sees('-') && !this.sees('+')) return this.accessed(this.primary())
    const {text: operator, line} = this.next()
    return {kind: 'sign', operator, operands: [this.nested(() => this.signed())], line}
  }

  private primary(): Expression {
    const {kind, text, line} = this.peek()
    if (this.skip('[')) return {kind: 'list', operands: this.listed(']', () => this.expression()), line}
    if (this.skip('{')) return {kind: 'dict', operands: this.listed('}', () => this.pair()).flat(), line}
    if (this.skip('(', ')')) return {kind: 'tuple', operands: [], line}
    if (this.skip('(')) {
      const node = this.expressions()
      this.expect(')')
      return node
    }
    if (kind === 'string') {
      let value = ''
      while (this.peek().kind === 'string') value += this.unquote()
      return constant(value, line)
    }
    if (kind === 'operator' || kind === 'end') this.unexpected('a value')
    this.next()
    if (kind !== 'name') return constant((kind === 'float' ? Number : BigInt)(text.replaceAll('_', '')), line)
    const word = lookUp(WORDS, text)
    return word === undefined ? nameNode(text, line) : constant(word, line)
  }

  private unquote(): string {
    const decode = (written: string, octal?: string, hexadecimal?: string, letter = ''): string => {
      if (octal) return String.fromCodePoint(Number.parseInt(octal, 8))
      if (hexadecimal) return String.fromCodePoint(Number.parseInt(hexadecimal.slice(1), 16))
      return 'xuUN'.includes(letter)
        ? this.reject(`the escape \\${letter} cannot be read`)
        : (ESCAPES[letter] ?? written)
    }
    return this.next().text.slice(1, -1).replaceAll(ESCAPE, decode)
  }

  private pair(): Expression[] {
    const key = this.expression()
    this.expect(':')
    return [key, this.expression()]
  }

  private accessed(start: Expression): Expression {
    for (let node = start; ;) {
      const {line} = this
      if (this.sees('(')) node = this.invocation('call', 'name' in node ? node.name : 'the function', node)
      else if (this.skip('[')) node = this.subscript(node)
      else if (!this.skip('.')) return node
      else if (this.peek().kind === 'integer') node = {kind: 'item', operands: [node, this.primary()], line}
      else node = {kind: 'attribute', name: this.name(), operands: [node], line}
    }
  }

  private subscript(owner: Expression): Expression {
    const {line} = this
    const bound = (): Expression => (this.sees(':') || this.sees(']') ? constant(null, line) : this.expression())
    const parts = [this.sees(':') ? bound() : this.expressions()]
    while (parts.length < 3 && this.skip(':')) parts.push(bound())
    this.expect(']')
    return {kind: parts.length > 1 ? 'slice' : 'item', operands: [owner, ...parts], line}
  }

  private filtered(start: Expression): Expression {
    for (let node = start; ;) {
      if (this.skip('|')) node = this.filter(node)
      else if (this.skip('is', 'not')) node = {kind: 'not', operands: [this.test(node)], line: node.line}
      else if (this.skip('is')) node = this.test(node)
      else if (this.sees('(')) node = this.invocation('call', 'the function', node)
      else return node
    }
  }

  private test(subject: Expression): Expression {
    const name = this.dottedName()
    const {kind, text} = this.peek()
    const node = this.invocation('test', name, subject)
    const bareArgument = kind === 'operator' ? '[{'.includes(text) : !['', 'else', 'or', 'and'].includes(text)
    return bareArgument ? {...node, labels: [''], operands: [subject, this.accessed(this.primary())]} : node
  }

  private invocation(kind: Invocation['kind'], name: string, subject: Expression): Invocation {
    const node: Invocation = {kind, name, labels: [], operands: [subject], line: this.line}
    const argument = (): void => {
      const named = this.peek().kind === 'name' && this.sees('=', 1)
      node.labels.push(named || this.sees('*') || this.sees('**') ? this.next().text : '')
      if (named) this.next()
      node.operands.push(this.expression())
    }
    if (this.skip('(')) this.listed(')', argument)
    return node
  }
}
