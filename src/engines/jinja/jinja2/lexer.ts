import {lineFinder, replaceEndings} from '../../source.js'
import type {CountToken} from '../../tokens.js'
import {strip} from '../python/text-methods.js'
import {syntaxError} from '../runtime.js'
import type {Settings} from './settings.js'

export interface Token {
  kind: 'name' | 'string' | 'integer' | 'float' | 'operator' | 'end'
  text: string
  line: number
}

export type Piece = {kind: 'text'; text: string} | {kind: 'output' | 'statement'; tokens: Token[]; line: number}

const DIGITS = String.raw`\d+(?:_\d+)*`
const TOKENS: [Token['kind'], RegExp][] = [
  ['float', new RegExp(String.raw`(?<!\.)${DIGITS}(?:(?:\.${DIGITS})?e[-+]?${DIGITS}|\.${DIGITS})`, 'iy')],
  ['integer', /0b(?:_?[01])+|0o(?:_?[0-7])+|0x(?:_?[\da-f])+|[1-9](?:_?\d)*|0(?:_?0)*/iy],
  ['name', /[\p{XID_Start}_]\p{XID_Continue}*/uy],
  ['string', /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"/sy],
  ['operator', /\/\/|\*\*|[=!<>]=|[-+/*%~[\](){}<>=.:|,;]/y],
]
const SPACE = /\s*/y

const literally = (text: string): string => text.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&')

function patternsOf(
  settings: Settings,
): Record<'start' | 'raw' | 'endRaw' | 'comment' | 'statement' | 'output', RegExp> {
  const starts = [settings.block_start_string, settings.variable_start_string, settings.comment_start_string]
  const [open, close] = [literally(settings.block_start_string), literally(settings.block_end_string)]
  const ending = (end: string): string => String.raw`(?:\+${end}|-${end}\s*|${end}${settings.trim_blocks ? '\n?' : ''})`
  const outputEnd = literally(settings.variable_end_string)
  return {
    start: new RegExp(
      `(${starts
        .sort((a, b) => b.length - a.length)
        .map(literally)
        .join('|')})([-+]?)`,
      'g',
    ),
    raw: new RegExp(String.raw`\s*raw\s*(?:-${close}\s*|${close})`, 'y'),
    endRaw: new RegExp(String.raw`${open}([-+]?)\s*endraw\s*${ending(close)}`, 'g'),
    comment: new RegExp(ending(literally(settings.comment_end_string)), 'g'),
    statement: new RegExp(ending(close), 'y'),
    output: new RegExp(String.raw`-${outputEnd}\s*|${outputEnd}`, 'y'),
  }
}

/** Cuts a template into text and tags, with comments, raw blocks and whitespace control dealt with. */
export function lex(written: string, file: string, settings: Settings, countToken: CountToken): Piece[] {
  const lines = replaceEndings(written, /\r\n?/, '\n')
  const source = settings.keep_trailing_newline ? lines : lines.replace(/\n$/, '')
  const patterns = patternsOf(settings)
  const lineAt = lineFinder(source)
  const pieces: Piece[] = []
  let at = 0

  const advance = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const match = pattern.exec(source)
    if (match) at = pattern.lastIndex
    return match
  }
  const reject = (reason: string, offset: number): never => {
    throw syntaxError(reason, {file, line: lineAt(offset)})
  }
  const addText = (from: number, to: number, sign: string, indentable: boolean): void => {
    let text = source.slice(from, to)
    if (sign === '-') text = strip(text, 'end')
    else if (sign === '' && indentable && settings.lstrip_blocks) {
      const lineStart = text.lastIndexOf('\n') + 1
      const startsLine = lineStart > 0 || from === 0 || source[from - 1] === '\n'
      if (startsLine && strip(text.slice(lineStart), 'end') === '') text = text.slice(0, lineStart)
    }
    if (text !== '') pieces.push({kind: 'text', text: replaceEndings(text, /\n/, settings.newline_sequence)})
  }
  const readToken = (): Token => {
    countToken()
    const line = lineAt(at)
    for (const [kind, pattern] of TOKENS) {
      const match = advance(pattern)
      if (match)
        return {kind, text: kind === 'string' ? match[0].replaceAll('\n', settings.newline_sequence) : match[0], line}
    }
    return reject(`unexpected ${JSON.stringify(source[at])}`, at)
  }
  const addTag = (kind: 'output' | 'statement', start: RegExpExecArray): void => {
    const tokens: Token[] = []
    for (let open = 0; advance(SPACE) && (open > 0 || !advance(patterns[kind]));) {
      if (at >= source.length) reject(`"${start[1]}" is never closed`, start.index)
      const token = readToken()
      if (token.kind === 'operator') open += Number('([{'.includes(token.text)) - Number(')]}'.includes(token.text))
      if (open < 0) reject(`unexpected "${token.text}"`, at - 1)
      tokens.push(token)
    }
    pieces.push({kind, tokens, line: lineAt(start.index)})
  }

  for (;;) {
    const from = at
    const start = advance(patterns.start)
    if (!start) break
    countToken()
    const [, opener, sign = ''] = start
    addText(from, start.index, sign, opener !== settings.variable_start_string)
    if (opener === settings.variable_start_string) addTag('output', start)
    else if (opener === settings.comment_start_string) {
      if (!advance(patterns.comment)) reject(`the comment opened by "${opener}" is never closed`, start.index)
    } else if (advance(patterns.raw)) {
      const rawStart = at
      const end = advance(patterns.endRaw) ?? reject('"raw" has no "endraw"', start.index)
      addText(rawStart, end.index, end[1] ?? '', true)
    } else addTag('statement', start)
  }
  addText(at, source.length, '', false)
  return pieces
}
