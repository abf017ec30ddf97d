import {bare, type Call, type Table} from '../python/call.js'
import {percentFormat} from '../python/formatting.js'
import {escapeHtml, hex, repr, str, toJson, unitEscape} from '../python/printing.js'
import {capitalize, center, replace, splitLines, strip} from '../python/text-methods.js'
import {
  asInteger,
  asText,
  charactersOf,
  Dict,
  fail,
  given,
  itemsOf,
  lengthOf,
  refuse,
  truthy,
  tuple,
  type Value,
} from '../python/values.js'
import {wrap} from './wrap.js'

const PRETTY_WIDTH = 80
const ENTITIES: Record<string, string> = {amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00A0', copy: '©', reg: '®'}

const onText = (work: (text: string) => Value): Table<Value>[string] => bare((value) => work(str(value)))

/** A width as a count of spaces or as the text itself. */
export function indentation(width: Value, call: Call): string | undefined {
  return width === null ? undefined : typeof width === 'string' ? width : call.repeat(' ', asInteger(width))
}

export function decodeEntities(text: string): string {
  return text.replaceAll(
    /&(?:#(\d{1,6})|#x([\da-fA-F]{1,5})|([a-zA-Z]\w+));/g,
    (written, decimal?: string, digits?: string, name?: string) =>
      name === undefined
        ? String.fromCodePoint(decimal === undefined ? Number.parseInt(digits ?? '', 16) : Number(decimal))
        : Object.hasOwn(ENTITIES, name)
          ? (ENTITIES[name] ?? '')
          : refuse(`the HTML entity ${written}`),
  )
}

function quoteUrl(value: Value, inQuery: boolean): string {
  const quoted = encodeURIComponent(str(value)).replaceAll(
    /[!'()*]/g,
    (sign) => `%${hex(sign.charCodeAt(0), 2).toUpperCase()}`,
  )
  return inQuery ? quoted.replaceAll('%20', '+') : quoted.replaceAll('%2F', '/')
}

function withSortedKeys(value: Value): Value {
  if (!(value instanceof Dict))
    return Array.isArray(value) && value.constructor === Array ? value.map(withSortedKeys) : value
  const entries = value.entries().map(([key, item]): [Value, Value] => [key, withSortedKeys(item)])
  return new Dict(value.kind === 'dict' ? entries.sort(([a], [b]) => (str(a) < str(b) ? -1 : 1)) : entries, value.kind)
}

export const TEXT_FILTERS: Table<Value> = {
  string: bare(str),
  safe: bare(str),
  e: onText(escapeHtml),
  escape: onText(escapeHtml),
  forceescape: onText(escapeHtml),
  lower: onText((text) => text.toLowerCase()),
  upper: onText((text) => text.toUpperCase()),
  capitalize: onText(capitalize),
  // Unlike Python's title(), it starts no word after an apostrophe, a digit or an underscore.
  title: onText((text) =>
    text.replaceAll(
      /([^-\s({[<])([^-\s({[<]*)/gu,
      (_, first: string, rest: string) => first.toUpperCase() + rest.toLowerCase(),
    ),
  ),
  wordcount: onText((text) => BigInt(text.match(/[\p{L}\p{N}_]+/gu)?.length ?? 0)),
  striptags: onText((text) =>
    decodeEntities(
      text
        .replaceAll(/<!--.*?-->|<.*?>/gs, '')
        .trim()
        .replaceAll(/\s+/g, ' '),
    ),
  ),
  trim: (value, call) => strip(str(value), 'both', call.take('chars')[0]),
  center: (value, call) => center(str(value), asInteger(call.take('width')[0] ?? 80n), ' ', call),
  replace(value, call) {
    const [old, replacement, count] = call.take('old', 'new', 'count')
    return replace(str(value), str(given(old)), str(given(replacement)), asInteger(count ?? -1n), call)
  },
  format: (value, call) =>
    percentFormat(str(value), call.named.size > 0 ? call.keywords() : tuple(call.positional), call),
  indent(value, call) {
    const [width = 4n, first, blank] = call.take('width', 'first', 'blank')
    const margin = indentation(width, call) ?? ''
    const lines = splitLines(`${asText(value)}\n`, call)
    const indented = (line: string, at: number): boolean => (at === 0 ? truthy(first) : line !== '' || truthy(blank))
    return call.join(
      lines.map((line, at) => (indented(line, at) ? margin + line : line)),
      '\n',
    )
  },
  truncate(value, call) {
    const [length = 255n, killWords, end = '...', leeway] = call.take('length', 'killwords', 'end', 'leeway')
    const room = asInteger(length) - lengthOf(end)
    if (room < 0) fail('the length to truncate to is shorter than its ending')
    if (lengthOf(value) <= asInteger(length) + asInteger(leeway ?? 5n)) return value
    const kept = charactersOf(asText(value)).slice(0, room).join('')
    return (truthy(killWords) || !kept.includes(' ') ? kept : kept.slice(0, kept.lastIndexOf(' '))) + asText(end)
  },
  wordwrap(value, call) {
    const [width = 79n, long = true, separator, hyphens = true] = call.take(
      'width',
      'break_long_words',
      'wrapstring',
      'break_on_hyphens',
    )
    const style = {width: asInteger(width), breakLongWords: truthy(long), breakOnHyphens: truthy(hyphens)}
    const join = (lines: string[]): string => call.join(lines, asText(separator ?? '\n'))
    return join(splitLines(asText(value), call).map((line) => join(wrap(line, style))))
  },
  urlencode: bare((value) => {
    if (!(value instanceof Dict) && !Array.isArray(value)) return quoteUrl(value, false)
    const pairs = value instanceof Dict ? value.entries() : value.map(itemsOf)
    return pairs.map((pair) => pair.map((part) => quoteUrl(part, true)).join('=')).join('&')
  }),
  tojson: (value, call) =>
    toJson(value, indentation(call.take('indent')[0] ?? null, call)).replaceAll(/[<>&']/g, unitEscape),
  pprint: bare((value) => {
    const text = repr(withSortedKeys(value))
    const breakable = typeof value !== 'string' || /\s/.test(value)
    return breakable && lengthOf(text) > PRETTY_WIDTH ? refuse('pprint of more than one line') : text
  }),
  xmlattr(value, call) {
    const [autospace = true] = call.take('autospace')
    const entries = value instanceof Dict ? value.entries() : fail('xmlattr takes a dict')
    const text = entries
      .flatMap(([key, item]) => (item === null ? [] : `${escapeHtml(str(key))}="${escapeHtml(str(item))}"`))
      .join(' ')
    return text !== '' && truthy(autospace) ? ` ${text}` : text
  },
  urlize: () => refuse('the filter urlize'),
}
