import {syntaxError} from './errors.js'
import {Char, type RhaiValue} from './values.js'

export interface Token {
  /** A `piece` is back-tick text that is followed by `${`; the text that ends the string is a `literal`. */
  kind: 'word' | 'symbol' | 'literal' | 'piece' | 'end'
  text: string
  value: RhaiValue
  line: number
}

const SYMBOL =
  /\*\*=|<<=|>>=|\.\.=|===|!==|!in\b|#\{|\?[.?[]|::|=>|->|\.\.|\*\*|<<|>>|&&|\|\||\+\+|--|[-+*/%&|^<>=!]=?|[(){}[\],;:.]/y
const NUMBER = /0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|\d[\d_]*(\.\d[\d_]*|\.(?![.a-zA-Z_]))?([eE][-+]?\d+)?/y
const ESCAPES: Record<string, string> = {n: '\n', r: '\r', t: '\t', '\\': '\\'}

export function tokenize(source: string, file: string): Token[] {
  return new Lexer(source.replace(/^\uFEFF/, '').replace(/^#!.*/, ''), file).run()
}

class Lexer {
  private readonly tokens: Token[] = []
  /** For each open brace, whether it came from `${`. */
  private readonly braces: boolean[] = []
  private offset = 0
  private line = 1
  private startLine = 1

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {}

  run(): Token[] {
    for (this.take(/\s+/y); this.offset < this.source.length; this.take(/\s+/y)) {
      this.startLine = this.line
      this.token()
    }
    this.push('end', '')
    return this.tokens
  }

  private token(): void {
    if (this.take(/\/\/[^\n]*/y)) return
    if (this.take(/\/\*/y)) return this.comment()
    if (this.take(/`(\r?\n)?/y)) return this.backTicks()
    if (this.take(/"/y)) return this.push('literal', '"', this.quoted('"'))
    if (this.take(/'/y)) return this.char()
    let text: string
    if ((text = this.take(/#+"/y))) return this.raw(`"${text.slice(0, -1)}`)
    if ((text = this.take(NUMBER))) return this.number(text)
    if ((text = this.take(/[a-zA-Z_]\w*/y))) return this.push('word', text)
    if (!(text = this.take(SYMBOL))) this.fail(`Rhai has no use for "${this.take(/./suy)}" here.`)
    this.push('symbol', text)
    if (text.endsWith('{')) this.braces.push(false)
    if (text === '}' && this.braces.pop()) this.backTicks()
  }

  private comment(): void {
    for (let depth = 1; depth > 0;) {
      const text = this.take(/\/\*|\*\/|[^*/]+|./y) || this.fail('This comment is never closed with */.')
      if (text === '/*') depth++
      if (text === '*/') depth--
    }
  }

  private number(text: string): void {
    const digits = text.replaceAll('_', '')
    const hasRadix = /^0[xob]/i.test(digits)
    if (hasRadix && (digits.length === 2 || BigInt(digits) >> 64n)) this.fail(`${text} is not a 64-bit number.`)
    if (hasRadix) return this.push('literal', text, BigInt.asIntN(64, BigInt(digits)))
    this.push('literal', text, /[.e]/i.test(digits) || Number(digits) > 1e19 ? Number(digits) : BigInt(digits))
  }

  private char(): void {
    const text = this.quoted("'")
    if (!/^.$/su.test(text)) this.fail('Single quotes hold exactly one character; a string takes double quotes.')
    this.push('literal', "'", new Char(text))
  }

  private raw(closer: string): void {
    const end = this.source.indexOf(closer, this.offset)
    if (end < 0) this.fail(`This string is never closed with ${closer}.`)
    this.push('literal', '"', this.advance(this.source.slice(this.offset, end)))
    this.advance(closer)
  }

  private quoted(mark: string): string {
    const opening = this.offset
    for (let text = ''; ;) {
      const next = this.take(/[^"'\\\r\n]+|[^\n]/y) || this.fail(`This text is not closed with ${mark} on its line.`)
      if (next === '\\') text += this.escape(mark, opening)
      else if (next !== mark) text += next
      else if (mark === '"' && this.take(/"/y)) text += mark
      else return text
    }
  }

  private escape(mark: string, opening: number): string {
    if (this.take(/\r?\n/y)) {
      // A continued line loses its indentation, up to the column of the opening quote.
      this.take(new RegExp(`[ \\t]{0,${opening - this.source.lastIndexOf('\n', opening - 1) - 1}}`, 'y'))
      return ''
    }
    const text = this.take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|./sy)
    const code = parseInt(text.slice(1), 16)
    if (code < 0xd800 || (code > 0xdfff && code <= 0x10ffff)) return String.fromCodePoint(code)
    return text === mark
      ? mark
      : (ESCAPES[text] ?? this.fail(`\\${text} is not an escape; write \\\\ for a backslash.`))
  }

  private backTicks(): void {
    for (let text = ''; ;) {
      const next = this.take(/[^`$\\]+|``|\\?\$\{|./y) || this.fail('This string is never closed with `.')
      if (next === '`') return this.push('literal', '`', text)
      if (next === '${') {
        this.push('piece', '`', text)
        this.braces.push(true)
        return this.push('symbol', '{')
      }
      text += next === '``' || next === '\\${' ? next.slice(1) : next
    }
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.offset
    return this.advance(pattern.exec(this.source)?.[0] ?? '')
  }

  private advance(text: string): string {
    this.offset += text.length
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.line++
    return text
  }

  private push(kind: Token['kind'], text: string, value: RhaiValue = null): void {
    this.tokens.push({kind, text, value, line: this.startLine})
  }

  private fail(message: string): never {
    throw syntaxError(message, {file: this.file, line: this.startLine})
  }
}
