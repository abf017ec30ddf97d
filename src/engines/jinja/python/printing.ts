import {compare} from './comparing.js'
import {defined, Dict, fail, refuse, tuple, typeOf, Unset, type Value} from './values.js'

/** A list may hold one long text a million times, at no cost until it is printed. */
const MOST_PRINTED = 2 ** 26
const ESCAPES: Record<string, string> = {'\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\'}
const HTML: Record<string, string> = {'&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;'}

function printEach<Item>(items: readonly Item[], print: (item: Item) => string, separator = ', '): string {
  let length = 0
  const counted = (item: Item): string => {
    const text = print(item)
    length += text.length + separator.length
    if (length > MOST_PRINTED) throw new RangeError('Too long to print')
    return text
  }
  return items.map(counted).join(separator)
}

export const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0')
export const unitEscape = (unit: string): string => `\\u${hex(unit.charCodeAt(0), 4)}`
export const escapeHtml = (text: string): string => text.replaceAll(/[&<>"']/g, (sign) => HTML[sign] ?? sign)
export const twoDigitExponent = (text: string): string => text.replace(/(e[-+])(\d)$/, '$10$2')

export function codeEscape(character: string): string {
  const code = character.codePointAt(0) ?? 0
  return code < 256 ? `\\x${hex(code, 2)}` : code < 65_536 ? `\\u${hex(code, 4)}` : `\\U${hex(code, 8)}`
}

function printFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf'
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  if (Math.abs(value) >= 1e16 || Math.abs(value) < 1e-4) return twoDigitExponent(value.toExponential())
  return Number.isInteger(value) ? `${value}.0` : String(value)
}

function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'"
  const escaped = text.replaceAll(/(?! )[\\\p{C}\p{Z}]/gu, (character) => ESCAPES[character] ?? codeEscape(character))
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark
}

export function repr(value: Value): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number') return printFloat(value)
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (value === null) return 'None'
  if (value instanceof Unset) return 'Undefined'
  const kind = typeOf(value)
  if (value instanceof Dict) {
    if (kind === 'dict') return `{${printEach(value.entries(), ([key, item]) => `${repr(key)}: ${repr(item)}`)}}`
    // As up to Python 3.11; later versions put a dict between the brackets.
    return `${kind}(${value.size > 0 ? repr(value.entries().map(tuple)) : ''})`
  }
  // Python prints these with their address in memory.
  if (!Array.isArray(value) || kind === 'generator' || kind === 'range') return refuse(`a printed ${kind}`)
  const items = printEach(value, repr)
  if (kind === 'tuple') return value.length === 1 ? `(${items},)` : `(${items})`
  return kind === 'list' ? `[${items}]` : `${kind}([${items}])`
}

export function str(value: Value): string {
  if (typeof value === 'string') return value
  return defined(value) instanceof Unset ? '' : repr(value)
}

/** `json.dumps` with sorted keys; on one line when there is no `indent`. */
export function toJson(value: Value, indent?: string, margin = '\n'): string {
  if (typeof value === 'string') return JSON.stringify(value).replaceAll(/[\x7F-\uFFFF]/g, unitEscape)
  if (typeof value === 'number' && Number.isFinite(value)) return printFloat(value)
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return String(value)
  const inner = margin + (indent ?? '')
  const block = <Item>(open: string, items: Item[], print: (item: Item) => string, close: string): string =>
    indent === undefined || items.length === 0
      ? open + printEach(items, print) + close
      : open + inner + printEach(items, print, `,${inner}`) + margin + close
  if (value instanceof Dict) {
    const name = (key: Value): string => toJson(typeof key === 'string' ? key : toJson(key))
    const entries = value.entries().sort(([a], [b]) => compare(a, b))
    return block('{', entries, ([key, item]) => `${name(key)}: ${toJson(item, indent, inner)}`, '}')
  }
  const kind = typeOf(defined(value))
  if (!Array.isArray(value) || (kind !== 'list' && kind !== 'tuple'))
    return fail(`the type ${kind} cannot be written as JSON`)
  return block('[', value, (item) => toJson(item, indent, inner), ']')
}
