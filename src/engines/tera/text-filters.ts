import type {Call, Filter} from './call.js'
import {asCount, asText, type Datum, fail, isTruthy} from './values.js'

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#x27;',
  '/': '&#x2F;',
}
/** Latin letters that Unicode does not take apart into a plain letter and a mark. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ł: 'l',
  ı: 'i',
  ħ: 'h',
}

export const trimStart = (text: string): string => text.replace(/^\p{White_Space}+/u, '')

export function trimEnd(text: string): string {
  let end = text.length
  while (end > 0 && /\p{White_Space}/u.test(text.charAt(end - 1))) end--
  return text.slice(0, end)
}

export function charactersOf(text: string, {budget}: Pick<Call, 'budget'>): string[] {
  budget.checkSplit(text, '')
  return [...text]
}

export function graphemesOf(text: string, {budget}: Pick<Call, 'budget'>): string[] {
  budget.checkSplit(text, '')
  return Array.from(new Intl.Segmenter().segment(text), ({segment}) => segment)
}

function capitalize(text: string): string {
  const [first = ''] = text
  return first.toUpperCase() + text.slice(first.length).toLowerCase()
}

function split(text: string, separator: string, call: Call): string[] {
  call.budget.checkSplit(text, separator)
  return separator === '' ? ['', ...text, ''] : text.split(separator)
}

export function join(parts: string[], separator: string, {budget}: Call): string {
  budget.checkLength(parts.reduce((sum, part) => sum + part.length + separator.length, 0))
  return parts.join(separator)
}

function percentEncode(text: string, unsafe: RegExp): string {
  return text.replaceAll(unsafe, (it) => Buffer.from(it).toString('hex').toUpperCase().replaceAll(/../g, '%$&'))
}

function slugify(text: string): string {
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll(/\p{M}/gu, '')
    .replaceAll(/[^ -~]/gu, (it) => PLAIN_LETTERS[it] ?? it)
  const [foreign] = /(?![ -~])[\p{L}\p{N}\p{S}]/u.exec(plain) ?? []
  if (foreign) fail(`slugify supports Latin letters only, and "${foreign}" is none`)
  return plain.replaceAll(/[^a-z\d]+/g, '-').replaceAll(/^-|-$/g, '')
}

function indent(text: string, call: Call): string {
  const prefix = asText(call.arg('prefix', '    '))
  const [first, blank] = [isTruthy(call.arg('first', false)), isTruthy(call.arg('blank', false))]
  const lines = text === '' ? [] : split(text.replaceAll('\r\n', '\n').replace(/\n$/, ''), '\n', call)
  const isIndented = (line: string, index: number): boolean => (index === 0 ? first : blank || trimStart(line) !== '')
  return join(
    lines.map((line, index) => (isIndented(line, index) ? prefix + line : line)),
    '\n',
    call,
  )
}

/** Tera's strings have no escapes, but this one argument has two. */
const patternOf = ({arg}: Call): string => asText(arg('pat')).replaceAll('\\n', '\n').replaceAll('\\t', '\t')

const ON_TEXT: Record<string, (text: string, call: Call) => Datum> = {
  upper: (text) => text.toUpperCase(),
  lower: (text) => text.toLowerCase(),
  capitalize,
  title: (text) => text.replaceAll(/[\p{L}\p{M}\p{Nd}_][\p{L}\p{M}\p{Nd}_']*/gu, capitalize),
  trim: (text) => trimStart(trimEnd(text)),
  trim_start: trimStart,
  trim_end: trimEnd,
  trim_start_matches(text, call) {
    const pattern = patternOf(call)
    let start = 0
    while (pattern && text.startsWith(pattern, start)) start += pattern.length
    return text.slice(start)
  },
  trim_end_matches(text, call) {
    const pattern = patternOf(call)
    let end = text.length
    while (pattern && text.endsWith(pattern, end)) end -= pattern.length
    return text.slice(0, end)
  },
  truncate(text, call) {
    const [graphemes, length] = [graphemesOf(text, call), asCount(call.arg('length', 255n))]
    return graphemes.length <= length ? text : graphemes.slice(0, length).join('') + asText(call.arg('end', '…'))
  },
  wordcount: (text, call) =>
    BigInt(split(text.replaceAll(/\p{White_Space}+/gu, ' '), ' ', call).filter(Boolean).length),
  replace: (text, call) => join(split(text, asText(call.arg('from')), call), asText(call.arg('to')), call),
  split: (text, call) => split(text, patternOf(call), call),
  urlencode: (text) => percentEncode(text, /[^\w%./~-]+/g),
  urlencode_strict: (text) => percentEncode(text, /[^a-zA-Z\d]+/g),
  addslashes: (text) => text.replaceAll(/[\\"']/g, '\\$&'),
  slugify,
  indent,
  linebreaksbr: (text) => text.replaceAll(/\r?\n/g, '<br>'),
  striptags: (text) => text.replaceAll(/<!--.*?-->|<[^>]*>/g, ''),
  spaceless: (text) => text.replaceAll(/>\s+</g, '><'),
  escape: (text) => text.replaceAll(/[&<>"'/]/g, (it) => ENTITIES[it] ?? it),
  escape_xml: (text) => text.replaceAll(/[&<>"']/g, (it) => (it === "'" ? '&apos;' : (ENTITIES[it] ?? it))),
}

export const TEXT_FILTERS: Record<string, Filter> = Object.fromEntries(
  Object.entries(ON_TEXT).map(([name, filter]): [string, Filter] => [
    name,
    (input, call) => filter(asText(input), call),
  ]),
)
