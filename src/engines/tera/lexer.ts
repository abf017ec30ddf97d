import type {Location} from '../../system/errors.js'
import {syntaxError} from '../jinja/runtime.js'
import type {CountToken} from '../tokens.js'
import {trimEnd, trimStart} from './text-filters.js'

export type Piece = {kind: 'text'; text: string} | {kind: 'output' | 'tag'; words: Words}

const WORD =
  /[ \t\r\n]*(?:(-?(?:\}\}|%\}))|("[^"]*"|'[^']*'|`[^`]*`|[a-zA-Z_]\w*(?:\.\w+)*|\d+(?:\.\d+)?|(?:\.\w+)+|[<>=!]=|::|[^ \t\r\n]))/y

/** The words of one tag, read from left to right. */
export class Words {
  private next = 0

  constructor(
    private readonly words: string[],
    readonly at: Required<Location>,
  ) {}

  /** Empty at the end of the tag. */
  peek(ahead = 0): string {
    return this.words[this.next + ahead] ?? ''
  }

  take(): string {
    return this.words[this.next++] ?? ''
  }

  accept(...wanted: string[]): string | undefined {
    return wanted.includes(this.peek()) ? this.take() : undefined
  }

  expect(wanted: string): void {
    if (this.accept(wanted) === undefined) this.refuse(wanted ? `"${wanted}"` : 'the end of the tag')
  }

  name(): string {
    return /^[a-zA-Z_]\w*$/.test(this.peek()) ? this.take() : this.refuse('a name')
  }

  /** Items up to `closer`, with commas between them. */
  list<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = []
    while (!this.accept(closer)) {
      items.push(read())
      if (this.peek() !== closer && !this.accept(',')) this.refuse(`"," or "${closer}"`)
    }
    return items
  }

  refuse(expected: string): never {
    throw syntaxError(`expected ${expected}, but ${this.peek() ? `found ${this.peek()}` : 'the tag ends'}`, this.at)
  }
}

/** Splits a text at its tags, with comments, `raw` and the trimming marks dealt with. */
export function* piecesOf(source: string, file: string, countToken: CountToken): Generator<Piece> {
  let [position, line, trimsNext] = [0, 1, false]
  const moveTo = (end: number): string => {
    const passed = source.slice(position, end)
    for (let at = passed.indexOf('\n'); at !== -1; at = passed.indexOf('\n', at + 1)) line++
    position = end
    return passed
  }
  const find = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position
    return pattern.exec(source)
  }
  const textUpTo = (end: number, trimsEnd: boolean): Piece => {
    const text = trimsNext ? trimStart(moveTo(end)) : moveTo(end)
    return {kind: 'text', text: trimsEnd ? trimEnd(text) : text}
  }
  const pass = (match: RegExpExecArray): void => {
    countToken()
    moveTo(match.index + match[0].length)
    trimsNext = /-[}%#]\}$/.test(match[0])
  }

  for (let opener; (opener = find(/\{([{%#])(-?)/g));) {
    yield textUpTo(opener.index, opener[2] === '-')
    pass(opener)
    const at = {file, line}
    const closing = (pattern: RegExp, what: string): RegExpExecArray => {
      const match = find(pattern)
      if (!match) throw syntaxError(`${what} is never closed`, at)
      return match
    }
    if (opener[1] === '#') {
      pass(closing(/-?#\}/g, 'the comment'))
      continue
    }
    const words: string[] = []
    for (let word = closing(WORD, 'the tag'); ; word = closing(WORD, 'the tag')) {
      pass(word)
      if (word[2] !== undefined) words.push(word[2])
      else if (word[0].endsWith('%}') === (opener[1] === '%')) break
      else throw syntaxError(`${opener[0]} cannot be closed by ${word[1]}`, at)
    }
    if (opener[1] === '%' && words.length === 1 && words[0] === 'raw') {
      const end = closing(/\{%(-?)\s*endraw\s*-?%\}/g, 'the raw block')
      yield textUpTo(end.index, end[1] === '-')
      pass(end)
    } else yield {kind: opener[1] === '%' ? 'tag' : 'output', words: new Words(words, at)}
  }
  yield textUpTo(source.length, false)
}
