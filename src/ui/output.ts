import {Chalk, type ChalkInstance} from 'chalk'
import {withoutControlCodes} from '../system/text.js'
import {breaksIn} from './width.js'

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan'

export function usesColour(stream: NodeJS.WriteStream): boolean {
  const {NO_COLOR, FORCE_COLOR, TERM} = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  return stream.isTTY === true && TERM !== 'dumb'
}

/** A piece of a line: plain text, or text with a style. */
export type Piece = string | readonly [Style, string]

const HANGING_INDENT = 2

const textOf = (piece: Piece): string => withoutControlCodes(typeof piece === 'string' ? piece : piece[1])

/** The one way text reaches a person, so that no template's words can carry control codes to the terminal. */
export class Output {
  private readonly chalk?: ChalkInstance

  constructor(private readonly stream: NodeJS.WriteStream) {
    if (usesColour(stream)) this.chalk = new Chalk({level: 1})
  }

  /** Undefined where the output is not a terminal, and so has no edge. */
  get columns(): number | undefined {
    return this.stream.isTTY ? this.stream.columns || 80 : undefined
  }

  line(...pieces: Piece[]): void {
    this.lines([pieces])
  }

  /** Like `line`, but on a terminal it breaks between words. Not for what people copy, such as commands. */
  prose(...pieces: Piece[]): void {
    const {columns} = this
    if (columns === undefined) return this.line(...pieces)
    const texts = pieces.map(textOf)
    const whole = texts.join('')
    const indent = whole.search(/[^ ]|$/) + HANGING_INDENT
    const breaks = breaksIn(whole, columns, indent)
    let start = 0
    const broken = pieces.map((piece, index): Piece => {
      const text = texts[index] ?? ''
      const wrapped = text.replaceAll(' ', (_, at: number) =>
        breaks.has(start + at) ? '\n' + ' '.repeat(indent) : ' ',
      )
      start += text.length
      return typeof piece === 'string' ? wrapped : [piece[0], wrapped]
    })
    this.line(...broken)
  }

  /** In one write. */
  lines(lines: readonly Piece[][]): void {
    const paint = (piece: Piece): string => {
      const text = textOf(piece)
      return typeof piece === 'string' || !this.chalk ? text : this.chalk[piece[0]](text)
    }
    this.stream.write(lines.map((pieces) => `${pieces.map(paint).join('')}\n`).join(''))
  }
}

export function printJson(document: unknown): void {
  // JSON escapes only the first block of control codes; terminals obey the second too.
  const text = JSON.stringify(document, undefined, 2).replaceAll(
    /[\u007F-\u009F\u202A-\u202E\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  process.stdout.write(`${text}\n`)
}
