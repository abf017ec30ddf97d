import {charactersOf, fail} from '../python/values.js'

export interface WrapStyle {
  width: number
  breakLongWords: boolean
  breakOnHyphens: boolean
}

const LETTER = String.raw`[\p{L}_]`
const WORD = String.raw`[\p{L}\p{N}_]`
const BEFORE_DASH = String.raw`[\p{L}\p{N}_!"'&.,?]`
/** A word may be parted after a hyphen between letters, and on both sides of a dash written as `--`. */
const WORD_BREAK = new RegExp(
  [
    `(?<=${LETTER}{2}-|${LETTER}-${LETTER}-)(?=${LETTER}-?${LETTER})`,
    `(?<=${BEFORE_DASH})(?=-{2,}${WORD})`,
    `(?<=${BEFORE_DASH}-{2,})(?=${WORD})`,
  ].join('|'),
  'u',
)

const isBlank = (chunk: string[] | undefined): boolean => chunk?.join('').trim() === ''

/** One line broken as Python's textwrap does it. */
export function wrap(text: string, {width, breakLongWords, breakOnHyphens}: WrapStyle): string[] {
  if (width < 1) fail('the width to wrap at is less than 1')
  const words = text.split(/([ \t]+)/).flatMap((word) => (breakOnHyphens ? word.split(WORD_BREAK) : word))
  const waiting = words.filter(Boolean).map(charactersOf).reverse()
  const lines: string[] = []
  while (waiting.length > 0) {
    if (lines.length > 0 && isBlank(waiting.at(-1))) waiting.pop()
    const line: string[][] = []
    let room = width
    for (let next = waiting.at(-1); next && next.length <= room; next = waiting.at(-1)) {
      line.push(next)
      room -= next.length
      waiting.pop()
    }
    const long = waiting.at(-1) ?? []
    if (long.length > width && breakLongWords) {
      const hyphen = breakOnHyphens ? long.slice(0, room).lastIndexOf('-') : -1
      const afterWord = hyphen > 0 && long.slice(0, hyphen).some((character) => character !== '-')
      line.push(long.splice(0, afterWord ? hyphen + 1 : room))
    } else if (long.length > width && line.length === 0) line.push(waiting.pop() ?? [])
    if (isBlank(line.at(-1))) line.pop()
    if (line.length > 0) lines.push(line.flat().join(''))
  }
  return lines
}
