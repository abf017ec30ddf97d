import {CASE_CONVERSIONS} from '../../case.js'
import type {Budget} from '../../budget.js'
import {type Filter, filter} from './filter.js'
import {fail} from '../../render-failure.js'
import {type Datum, isScalar, print, wholeNumber} from './values.js'

const ENTITIES: Record<string, string> = {'<': '&lt;', '>': '&gt;', "'": '&#39;', '"': '&quot;', '&': '&amp;'}
const MARKUP = [
  [/<script/gi, /<\/script>/gi],
  [/<style/gi, /<\/style>/gi],
  [/<!--/g, /-->/g],
  [/</g, />/g],
] as const

/** A filter that reads its input and its arguments as text. */
function textual(least: number, most: number, apply: (text: string, args: string[], budget: Budget) => Datum): Filter {
  return filter(least, most, (input, args, {budget}) => apply(print(input), args.map(print), budget))
}

/** Works a character at a time, which is paid for in steps. Nil stays nil. */
function encoder(apply: (text: string) => string): Filter {
  return filter(0, 0, (input, _, {budget}) => {
    budget.checkItems(print(input).length)
    return input === null ? null : apply(print(input))
  })
}

/** An empty separator also matches at both ends, as in Rust. */
function split(text: string, separator: string, budget: Budget): string[] {
  budget.checkSplit(text, separator)
  return separator === '' ? ['', ...text, ''] : text.split(separator)
}

export function join(parts: string[], separator: string, budget: Budget): string {
  budget.checkLength(parts.reduce((length, part) => length + part.length + separator.length, -separator.length))
  return parts.join(separator)
}

function replaceAll(text: string, [search = '', replacement = '']: string[], budget: Budget): string {
  return join(split(text, search, budget), replacement, budget)
}

function replaceFirst(text: string, [search = '', replacement = '']: string[]): string {
  return text.replace(search, () => replacement)
}

const trimStart = (text: string): string => text.replace(/^\p{White_Space}+/u, '')

function trimEnd(text: string): string {
  let end = text.length
  while (/\p{White_Space}/u.test(text.charAt(end - 1))) end--
  return text.slice(0, end)
}

function removeBetween(text: string, [opening, closing]: readonly [RegExp, RegExp]): string {
  let kept = ''
  for (let from = 0; ; from = closing.lastIndex) {
    opening.lastIndex = from
    const start = opening.exec(text)
    closing.lastIndex = opening.lastIndex
    if (!start || !closing.test(text)) return kept + text.slice(from)
    kept += text.slice(from, start.index)
  }
}

function urlDecode(text: string): string {
  try {
    return text.replaceAll('+', ' ').replaceAll(/(?:%[\da-f]{2})+/gi, decodeURIComponent)
  } catch {
    return fail('"url_decode" gives no valid UTF-8')
  }
}

function percentEncode(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replaceAll(/../g, '%$&')
}

/** Measures in bytes but cuts between graphemes. */
const truncate = filter(0, 2, (input, [limit = 50n, ending = '...'], {budget}) => {
  const [text, length, ellipsis] = [print(input), wholeNumber(limit), print(ending)]
  if (length < 0 || length >= Buffer.byteLength(text)) return input
  let room = length - Buffer.byteLength(ellipsis)
  for (const {index} of new Intl.Segmenter().segment(text)) {
    budget.step()
    if (room-- <= 0) return text.slice(0, index) + ellipsis
  }
  return text + ellipsis
})

const truncateWords = filter(0, 2, (input, [limit = 50n, ending = '...'], {budget}) => {
  const [words, count] = [split(print(input), ' ', budget), wholeNumber(limit)]
  return count < 0 || count >= words.length ? input : words.slice(0, count).join(' ') + print(ending)
})

function caseFilter(convert: (text: string) => string): Filter {
  return filter(0, 0, (input, _, {budget}) => {
    const text = isScalar(input) ? print(input) : fail('a case filter needs a text')
    budget.step(text.length)
    return convert(text)
  })
}

export const TEXT_FILTERS: Record<string, Filter> = {
  ...Object.fromEntries(Object.entries(CASE_CONVERSIONS).map(([name, convert]) => [name, caseFilter(convert)])),
  append: textual(1, 1, (text, [suffix]) => text + suffix),
  prepend: textual(1, 1, (text, [prefix]) => prefix + text),
  capitalize: textual(0, 0, (text) => text.replace(/^./su, (first) => first.toUpperCase())),
  downcase: textual(0, 0, (text) => text.toLowerCase()),
  upcase: textual(0, 0, (text) => text.toUpperCase()),
  strip: textual(0, 0, (text) => trimStart(trimEnd(text))),
  lstrip: textual(0, 0, trimStart),
  rstrip: textual(0, 0, trimEnd),
  strip_newlines: textual(0, 0, (text) => text.replaceAll(/[\r\n]+/g, '')),
  strip_html: textual(0, 0, (text) => MARKUP.reduce(removeBetween, text)),
  newline_to_br: textual(0, 0, (text, _, budget) => replaceAll(text, ['\n', '<br />\n'], budget)),
  replace: textual(1, 2, replaceAll),
  remove: textual(1, 1, replaceAll),
  replace_first: textual(1, 2, replaceFirst),
  remove_first: textual(1, 1, replaceFirst),
  split: textual(1, 1, (text, [separator = ''], budget) => (text === '' ? [] : split(text, separator, budget))),
  truncate,
  truncatewords: truncateWords,
  escape: encoder((text) => text.replaceAll(/[<>'"&]/g, (found) => ENTITIES[found] ?? found)),
  escape_once: encoder((text) =>
    text.replaceAll(/[<>'"]|&(?!(?:lt|gt|#39|quot|amp);)/g, (found) => ENTITIES[found] ?? found),
  ),
  url_encode: encoder((text) => text.replaceAll(/[^\w.-]/gu, percentEncode)),
  url_decode: encoder(urlDecode),
}
