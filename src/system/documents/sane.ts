import {lineAt} from '../text.js'
import {type KeyPath, type ParsedText, SyntaxFault} from './document.js'

const BLANK = /\s+|#.*/y
const BARE_KEY = /[\w-]+/y
const BARE_VALUE = /[\w.:+-]+/y
const ESCAPE = /\\(?:([btnfr"\\/])|u([\da-fA-F]{4})|U([\da-fA-F]{8})|[ \t]*(\n)\s*)/y
const NUMBER = /^[+-]?(\d[\d_]*(\.[\d_]+)?([eE][+-]?\d+)?|0x[\da-fA-F_]+|0o[0-7_]+|0b[01_]+)$/
const DATE = /^\d{4}-\d\d-\d\d/

/** SANE has TOML's keys, strings and lists, and instead of its tables, maps in braces that may span lines. */
class SaneParser {
  private at = 0
  /** Where each key or list item starts, by its path as JSON. */
  readonly offsets = new Map<string, number>()

  constructor(private readonly text: string) {}

  /** The pairs up to `closer`, or those of the whole file. */
  map(path: KeyPath, closer?: '}'): Record<string, unknown> {
    const map = Object.create(null) as Record<string, unknown>
    this.members(closer, () => {
      const start = this.at
      const key = this.isAtQuote() ? this.string() : (this.take(BARE_KEY)?.[0] ?? this.expected('a key'))
      if (key in map) this.fail(`the key "${key}" is given twice`, start)
      this.offsets.set(JSON.stringify([...path, key]), start)
      this.skipBlank()
      if (!this.accept('=')) this.expected(`= after "${key}"`)
      this.skipBlank()
      map[key] = this.value([...path, key])
    })
    return map
  }

  private list(path: KeyPath): unknown[] {
    const list: unknown[] = []
    this.members(']', () => {
      this.offsets.set(JSON.stringify([...path, list.length]), this.at)
      list.push(this.value([...path, list.length]))
    })
    return list
  }

  /** Members are set apart by a comma or a new line. */
  private members(closer: string | undefined, readOne: () => void): void {
    const opening = this.at
    const isClosed = (): boolean => (closer ? this.accept(closer) : this.at === this.text.length)
    for (let isApart = true; ;) {
      this.skipBlank()
      if (isClosed()) return
      if (this.at === this.text.length) this.fail(`the closing ${closer} is missing`, opening)
      if (!isApart) this.expected(closer ? `a comma or ${closer}` : 'a new line')
      readOne()
      const end = this.at
      this.skipBlank()
      isApart = this.accept(',') || this.text.slice(end, this.at).includes('\n')
    }
  }

  private value(path: KeyPath): unknown {
    if (this.isAtQuote()) return this.string()
    if (this.accept('{')) return this.map(path, '}')
    if (this.accept('[')) return this.list(path)
    const word = this.take(BARE_VALUE)?.[0] ?? this.expected('a value')
    if (word === 'true' || word === 'false') return word === 'true'
    if (NUMBER.test(word)) return Number(word.replaceAll('_', ''))
    return DATE.test(word) ? word : this.fail(`${word} needs quotes around it`)
  }

  private string(): string {
    const start = this.at
    const quote = this.text.charAt(start)
    const isLong = this.accept(quote.repeat(3))
    if (isLong) this.accept('\n')
    else this.at++
    let value = ''
    while (!this.accept(isLong ? quote.repeat(3) : quote)) {
      const character = this.text[this.at]
      if (character === undefined || (character === '\n' && !isLong)) this.fail('a string is never closed', start)
      if (character === '\\' && quote === '"') value += this.escape(isLong)
      else value += this.text.charAt(this.at++)
    }
    return value
  }

  private escape(isLong: boolean): string {
    const start = this.at
    const [, letter, short, long, lineEnd] = this.take(ESCAPE) ?? []
    if (letter) return JSON.parse(`"\\${letter}"`) as string
    if (lineEnd && isLong) return ''
    const code = Number.parseInt(short ?? long ?? '', 16)
    if (code <= 0x10_ffff && (code < 0xd8_00 || code > 0xdf_ff)) return String.fromCodePoint(code)
    return this.fail(
      `${this.text.slice(start, start + 2).trim()} is no valid escape; write \\\\ for a backslash`,
      start,
    )
  }

  private isAtQuote(): boolean {
    return this.text[this.at] === '"' || this.text[this.at] === "'"
  }

  private skipBlank(): void {
    while (this.take(BLANK));
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at
    const match = pattern.exec(this.text) ?? undefined
    this.at += match?.[0].length ?? 0
    return match
  }

  private accept(token: string): boolean {
    const isThere = this.text.startsWith(token, this.at)
    if (isThere) this.at += token.length
    return isThere
  }

  private expected(what: string): never {
    const found = this.text[this.at]
    return this.fail(`expected ${what}, but found ${found === undefined ? 'the end' : JSON.stringify(found)}`)
  }

  private fail(reason: string, offset = this.at): never {
    throw new SyntaxFault(`${reason}.`, lineAt(this.text, offset))
  }
}

export function parseSane(text: string): ParsedText {
  const parser = new SaneParser(text)
  const lineOf = (path: KeyPath): number => {
    const offset = parser.offsets.get(JSON.stringify(path))
    return offset === undefined ? (path.length > 0 ? lineOf(path.slice(0, -1)) : 1) : lineAt(text, offset)
  }
  return {data: parser.map([]), lineOf}
}
