import {limitError, type Limits} from '../../system/limits.js'
import {syntaxError} from './errors.js'
import type {Token} from './lexer.js'

const KEYWORDS = new Set(
  `true false let const if else switch do while until loop for in break continue return throw try catch fn private
  import export as this var static shared with is goto match case public protected new use module package super spawn
  thread go sync async await yield default void null nil`.split(/\s+/),
)

/** Finding the nearest name to a very long one would be slow. */
export const LONGEST_NAME = 200

/** The parser's place in the tokens. */
export class Cursor {
  private index = 0
  private depth = 0

  constructor(
    private readonly tokens: Token[],
    readonly file: string,
    private readonly limits: Limits,
  ) {}

  get token(): Token {
    return this.tokens[Math.min(this.index, this.tokens.length - 1)] as Token
  }

  next(): Token {
    const {token} = this
    this.index++
    return token
  }

  sees(...texts: string[]): boolean {
    return texts.includes(this.token.text)
  }

  accept(text: string): boolean {
    return this.sees(text) && Boolean(this.next())
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`"${text}"`)
  }

  name(): string {
    const {kind, text} = this.token
    if (KEYWORDS.has(text)) this.fail(`"${text}" is a reserved word of Rhai and cannot be used here.`)
    if (text.length > LONGEST_NAME) this.fail(`A name may have ${LONGEST_NAME} characters at most.`)
    return kind === 'word' && /^_*[a-z]/i.test(text) ? this.next().text : this.expected('a name')
  }

  /** Items between commas, up to and including `closer`. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = []
    while (!this.accept(closer)) {
      items.push(item())
      if (!this.sees(closer) && !this.accept(',')) this.expected(`"," or "${closer}"`)
    }
    return items
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > this.limits.depth)
      throw limitError(this.limits, 'depth', 'The nesting of the script', {file: this.file, line: this.token.line})
    const result = parse()
    this.depth--
    return result
  }

  expected(what: string): never {
    const {kind, text, value} = this.token
    const found = kind === 'end' ? 'the end of the script' : typeof value === 'string' ? 'a string' : `"${text}"`
    return this.fail(`Expected ${what}, but found ${found}.`)
  }

  fail(message: string, line = this.token.line): never {
    throw syntaxError(message, {file: this.file, line})
  }
}
