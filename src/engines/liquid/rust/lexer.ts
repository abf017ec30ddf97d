import type {CountToken} from '../../tokens.js'
import type {Chain, FilterCall, Operand, Range} from './syntax.js'
import {asInteger, BLANK, type Datum, EMPTY} from './values.js'

export type Token = (Chain | Range | {kind: 'symbol'}) & {text: string}

/** `begin` and `end` take in the whitespace that a hyphen trims; `offset` is where the braces open. */
export type Element = {begin: number; end: number; offset: number} & (
  {kind: 'text' | 'invalid'} | {kind: 'output'; chain: Chain} | {kind: 'tag'; name: string; tokens: Token[]}
)

const OPENING = /\{[{%]/g
const IDENTIFIER = /(?!\d)(?:\w|-(?![}%]\}))+/y
// A keyword needs no boundary after it, so `nullable` is a syntax error, as it is in cargo-generate.
const LITERAL = /nil|null|empty|blank|true|false|'[^']*'|"[^"]*"|[+-]?\d+(?:\.\d+)?/y
const SYMBOL = /==|!=|<>|>=|<=|[><=,:]/y
const KEYWORDS: Record<string, Datum> = {nil: null, null: null, empty: EMPTY, blank: BLANK, true: true, false: false}

/** A tab is no whitespace to Rust's Liquid: it is not trimmed, and not allowed inside a tag. */
const isSpace = (character: string | undefined): boolean =>
  character === ' ' || character === '\n' || character === '\r'

function literalOf(text: string): Datum | undefined {
  if (/^['"]/.test(text)) return text.slice(1, -1)
  if (text in KEYWORDS) return KEYWORDS[text]
  return text.includes('.') ? Number(text) : asInteger(text)
}

/** Cuts a text into elements. What is malformed is an `invalid` element, which `raw` and `comment` put up with. */
export class Lexer {
  private position = 0

  constructor(
    private readonly text: string,
    private readonly checkDepth: (depth: number, offset: number) => void,
    private readonly countToken: CountToken,
  ) {}

  next(): Element | undefined {
    const {text, position: begin} = this
    if (begin >= text.length) return undefined
    this.countToken()
    OPENING.lastIndex = begin
    const offset = OPENING.exec(text)?.index ?? text.length
    const trims = text[offset + 2] === '-'
    let end = offset
    while (trims && end > begin && isSpace(text[end - 1])) end--
    if (end > begin) {
      this.position = end
      return {kind: 'text', begin, end, offset: begin}
    }
    this.position = offset + (trims ? 3 : 2)
    const element = text[offset + 1] === '{' ? this.output(begin, offset) : this.tag(begin, offset)
    if (element) return element
    this.position = offset + 1
    return {kind: 'invalid', begin, end: this.position, offset}
  }

  private output(begin: number, offset: number): Element | undefined {
    const chain = this.chain()
    return chain && this.close('}}') ? {kind: 'output', chain, begin, end: this.position, offset} : undefined
  }

  private tag(begin: number, offset: number): Element | undefined {
    const name = this.word()
    if (!name) return undefined
    const tokens: Token[] = []
    for (let token = this.token(); token; token = this.token()) tokens.push(token)
    return this.close('%}') ? {kind: 'tag', name, tokens, begin, end: this.position, offset} : undefined
  }

  private close(braces: string): boolean {
    if (!this.take(`-${braces}`)) return this.take(braces)
    this.skipSpace()
    return true
  }

  private token(): Token | undefined {
    const start = this.skipSpace()
    const token =
      this.attempt(() => this.range()) ?? this.chain() ?? (this.match(SYMBOL) ? {kind: 'symbol' as const} : undefined)
    return token && {...token, text: this.text.slice(start, this.position).trim()}
  }

  private range(): Range | undefined {
    const from = this.take('(') && this.operand()
    const to = from && this.take('..') && this.operand()
    return to && this.take(')') ? {kind: 'range', from, to} : undefined
  }

  private chain(): Chain | undefined {
    const input = this.operand()
    if (!input) return undefined
    const filters: FilterCall[] = []
    for (let call; (call = this.attempt(() => this.filter()));) filters.push(call)
    return {kind: 'chain', input, filters}
  }

  private filter(): FilterCall | undefined {
    if (!this.take('|')) return undefined
    const offset = this.skipSpace()
    const name = this.word()
    if (!name) return undefined
    const call: FilterCall = {name, args: [], hasNamedArgument: false, offset}
    for (;;) {
      const argument = this.attempt(() => {
        if (!this.take(call.args.length === 0 ? ':' : ',')) return undefined
        const named = this.attempt(() => (this.word() && this.take(':') ? this.operand() : undefined))
        if (named) call.hasNamedArgument = true
        return named ?? this.operand()
      })
      if (!argument) return call
      call.args.push(argument)
    }
  }

  private operand(depth = 0): Operand | undefined {
    const offset = this.skipSpace()
    this.checkDepth(depth, offset)
    const literal = this.match(LITERAL)
    if (literal) {
      const value = literalOf(literal)
      if (value !== undefined) return {kind: 'literal', value}
      this.position = offset
      return undefined
    }
    const name = this.match(IDENTIFIER)
    if (!name) return undefined
    const path: Operand[] = []
    for (let key; (key = this.attempt(() => this.key(depth)));) path.push(key)
    return {kind: 'variable', name, path, offset}
  }

  private key(depth: number): Operand | undefined {
    const opener = this.text[this.position++]
    if (opener === '[') {
      const key = this.operand(depth + 1)
      return this.take(']') ? key : undefined
    }
    const name = opener === '.' && this.match(IDENTIFIER)
    return name ? {kind: 'literal', value: name} : undefined
  }

  private attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.position
    const result = read()
    if (result === undefined) this.position = start
    return result
  }

  private word(): string | undefined {
    this.skipSpace()
    return this.match(IDENTIFIER)
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position
    const found = pattern.exec(this.text)?.[0]
    if (found) this.countToken()
    this.position += found?.length ?? 0
    return found
  }

  private take(expected: string): boolean {
    const found = this.text.startsWith(expected, this.skipSpace())
    if (found) this.position += expected.length
    return found
  }

  private skipSpace(): number {
    while (isSpace(this.text[this.position])) this.position++
    return this.position
  }
}
