import {bare, type Call, type Table} from './call.js'
import {braceFormat} from './formatting.js'
import {
  asInteger,
  asText,
  charactersOf,
  Dict,
  expected,
  fail,
  given,
  itemsOf,
  lengthOf,
  truthy,
  tuple,
  typeOf,
  type Value,
} from './values.js'

/* eslint-disable no-control-regex -- Python counts the ASCII separators as space and as line ends */
const SPACE = /[^\S\uFEFF]|[\x1C-\x1F\x85]/
const WORD = /(?:[^\s\x1C-\x1F\x85]|\uFEFF)+/g
const LINE_END = /(\r\n|[\n\r\v\f\x1C-\x1E\x85\u2028\u2029])/
/* eslint-enable no-control-regex */

export function strip(text: string, side: 'both' | 'start' | 'end', characters: Value = null): string {
  const units = characters === null || !/[\uD800-\uDBFF]/.test(text) ? text : charactersOf(text)
  const goes = (unit = ''): boolean => (characters === null ? SPACE.test(unit) : asText(characters).includes(unit))
  let [start, end] = [0, units.length]
  while (side !== 'end' && start < end && goes(units[start])) start++
  while (side !== 'start' && start < end && goes(units[end - 1])) end--
  return typeof units === 'string' ? units.slice(start, end) : units.slice(start, end).join('')
}

export function splitLines(text: string, call: Call, keepEnds = false): string[] {
  const parts = text.split(LINE_END, call.budget.limits.steps + 1)
  call.budget.checkItems(parts.length)
  const lines = parts.flatMap((part, at) => (at % 2 === 1 ? [] : part + (keepEnds ? (parts[at + 1] ?? '') : '')))
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines
}

export function capitalize(text: string): string {
  const [first = ''] = text
  const [initial = '', ...more] = first.toUpperCase()
  return initial + more.join('').toLowerCase() + text.toLowerCase().slice(first.toLowerCase().length)
}

const title = (text: string): string => text.replaceAll(/\p{Cased}+/gu, capitalize)

function cut(text: string, separator: string, call: Call): string[] {
  call.budget.checkSplit(text, separator)
  return text.split(separator)
}

export function replace(text: string, old: string, replacement: string, count: number, call: Call): string {
  const parts = old === '' ? ['', ...charactersOf(text), ''] : cut(text, old, call)
  if (count < 0 || count >= parts.length - 1) return call.join(parts, replacement)
  return call.join(parts.slice(0, count + 1), replacement) + old + parts.slice(count + 1).join(old)
}

function split(text: string, separator: Value, most: number, call: Call): string[] {
  if (separator === '') fail('the separator is empty')
  if (separator !== null) {
    const parts = cut(text, asText(separator), call)
    if (most < 0 || most >= parts.length) return parts
    return [...parts.slice(0, most), parts.slice(most).join(asText(separator))]
  }
  const words: string[] = []
  for (const match of text.matchAll(WORD)) {
    if (words.length === most) return [...words, text.slice(match.index)]
    call.budget.checkItems(words.push(match[0]))
  }
  return words
}

export const reversed = (text: string): string => charactersOf(text).reverse().join('')

export function center(text: string, width: number, fill: string, call: Call): string {
  const gap = Math.max(0, width - lengthOf(text))
  const before = Math.floor(gap / 2) + (gap & width & 1)
  return call.repeat(fill, before) + text + call.repeat(fill, gap - before)
}

/** The part that the optional `start` and `end` leave, with the thing looked for. */
function searched(text: string, call: Call): {part: string; offset: number; wanted: Value} {
  const [wanted, start = null, end = null] = call.take('sub', 'start', 'end')
  if (start === null && end === null) return {part: text, offset: 0, wanted: given(wanted)}
  const characters = charactersOf(text)
  const from = asInteger(start ?? 0n)
  const part = characters.slice(from, end === null ? undefined : asInteger(end)).join('')
  return {part, offset: from < 0 ? Math.max(0, characters.length + from) : from, wanted: given(wanted)}
}

type Method = Table<string>[string]

const finder =
  (direction: 'indexOf' | 'lastIndexOf', required: boolean): Method =>
  (text, call) => {
    const {part, offset, wanted} = searched(text, call)
    const at = part[direction](asText(wanted))
    if (at === -1) return required ? fail(`"${asText(wanted)}" is not in the text`) : -1n
    return BigInt(offset + lengthOf(part.slice(0, at)))
  }

const edgeTest =
  (edge: 'startsWith' | 'endsWith'): Method =>
  (text, call) => {
    const {part, wanted} = searched(text, call)
    return (typeOf(wanted) === 'tuple' ? itemsOf(wanted) : [wanted]).some((choice) => part[edge](asText(choice)))
  }

const padder =
  (place: (text: string, width: number, fill: string, call: Call) => string): Method =>
  (text, call) => {
    const [width, fill = ' '] = call.take('width', 'fillchar')
    return place(text, asInteger(width), asText(fill), call)
  }

const partitioner =
  (direction: 'indexOf' | 'lastIndexOf'): Method =>
  (text, call) => {
    const separator = asText(call.take('sep')[0])
    const at = text[direction](separator)
    if (at === -1) return tuple(direction === 'indexOf' ? [text, '', ''] : ['', '', text])
    return tuple([text.slice(0, at), separator, text.slice(at + separator.length)])
  }

const matcher = (pattern: RegExp): Method => bare((text) => pattern.test(text))
export const isLower = (text: string): boolean => /\p{Lowercase}/u.test(text) && !/[\p{Uppercase}\p{Lt}]/u.test(text)
export const isUpper = (text: string): boolean => /\p{Uppercase}/u.test(text) && !/[\p{Lowercase}\p{Lt}]/u.test(text)

export const TEXT_METHODS: Table<string> = {
  lower: bare((text) => text.toLowerCase()),
  upper: bare((text) => text.toUpperCase()),
  casefold: bare((text) => text.toUpperCase().toLowerCase().replaceAll('ς', 'σ')),
  swapcase: bare((text) =>
    text.replaceAll(/\p{Cased}/gu, (one) => (isUpper(one) ? one.toLowerCase() : one.toUpperCase())),
  ),
  capitalize: bare(capitalize),
  title: bare(title),
  strip: (text, call) => strip(text, 'both', call.take('chars')[0]),
  lstrip: (text, call) => strip(text, 'start', call.take('chars')[0]),
  rstrip: (text, call) => strip(text, 'end', call.take('chars')[0]),
  removeprefix(text, call) {
    const prefix = asText(call.take('prefix')[0])
    return text.startsWith(prefix) ? text.slice(prefix.length) : text
  },
  removesuffix(text, call) {
    const suffix = asText(call.take('suffix')[0])
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text
  },
  replace(text, call) {
    const [old, replacement, count = -1n] = call.take('old', 'new', 'count')
    return replace(text, asText(old), asText(replacement), asInteger(count), call)
  },
  split(text, call) {
    const [separator = null, most = -1n] = call.take('sep', 'maxsplit')
    return split(text, separator, asInteger(most), call)
  },
  rsplit(text, call) {
    const [separator = null, most = -1n] = call.take('sep', 'maxsplit')
    const mirrored = separator === null ? null : reversed(asText(separator))
    return split(reversed(text), mirrored, asInteger(most), call).map(reversed).reverse()
  },
  splitlines: (text, call) => splitLines(text, call, truthy(call.take('keepends')[0])),
  partition: partitioner('indexOf'),
  rpartition: partitioner('lastIndexOf'),
  join: (text, call) => call.join(itemsOf(given(call.take('iterable')[0])).map(asText), text),
  format: braceFormat,
  format_map(text, call) {
    const [values] = call.take('mapping')
    const entries = values instanceof Dict ? values.entries() : expected('a dict', values)
    return braceFormat(text, call.to('format', [], new Map(entries.map(([key, value]) => [asText(key), value]))))
  },
  startswith: edgeTest('startsWith'),
  endswith: edgeTest('endsWith'),
  find: finder('indexOf', false),
  rfind: finder('lastIndexOf', false),
  index: finder('indexOf', true),
  rindex: finder('lastIndexOf', true),
  count(text, call) {
    const {part, wanted} = searched(text, call)
    return BigInt(wanted === '' ? lengthOf(part) + 1 : cut(part, asText(wanted), call).length - 1)
  },
  center: padder(center),
  ljust: padder((text, width, fill, call) => text + call.repeat(fill, width - lengthOf(text))),
  rjust: padder((text, width, fill, call) => call.repeat(fill, width - lengthOf(text)) + text),
  zfill: padder((text, width, _, call) =>
    text.replace(/^[-+]?/, (sign) => sign + call.repeat('0', width - lengthOf(text))),
  ),
  islower: bare(isLower),
  isupper: bare(isUpper),
  istitle: bare((text) => /\p{Cased}/u.test(text) && title(text) === text),
  isspace: bare((text) => text !== '' && strip(text, 'start') === ''),
  isalpha: matcher(/^\p{L}+$/u),
  isalnum: matcher(/^[\p{L}\p{N}]+$/u),
  isdecimal: matcher(/^\p{Nd}+$/u),
  isdigit: matcher(/^[\p{Nd}²³¹⁰⁴-⁹₀-₉]+$/u),
  isnumeric: matcher(/^\p{N}+$/u),
  isascii: matcher(/^\p{ASCII}*$/u),
  isprintable: matcher(/^(?: |[^\p{C}\p{Z}])*$/u),
  isidentifier: matcher(/^[\p{XID_Start}_]\p{XID_Continue}*$/u),
  __len__: bare((text) => BigInt(lengthOf(text))),
  __contains__: (text, call) => text.includes(asText(call.take('key')[0])),
}
