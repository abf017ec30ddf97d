import type {Call} from './call.js'
import {codeEscape, repr, str, twoDigitExponent} from './printing.js'
import {
  asFloat,
  asInteger,
  charactersOf,
  Dict,
  expected,
  fail,
  isNumeric,
  itemsOf,
  lengthOf,
  refuse,
  typeOf,
  Unset,
  type Value,
} from './values.js'

interface Specification {
  fill?: string
  align?: string
  sign?: string
  alternate?: boolean
  width: number
  grouping?: string
  precision?: number
  type: string
}

const SPECIFICATION = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([a-zA-Z%])?$/su
const PERCENT_FIELD = /%(?:\(([^)]*)\))?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?[hlL]?(.|$)/gs
const BRACE_FIELD = /\{\{|\}\}|\{([^{}!:]*)(?:!([rsa]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/g
const BASES: Record<string, number> = {b: 2, o: 8, x: 16, X: 16, d: 10}
const MOST_PLACES = 100
const LAST_CODE_POINT = 0x10_ffff

/** Python's `int`, which has no value for an infinity or NaN. */
export function truncated(value: number): bigint {
  return Number.isFinite(value) ? BigInt(Math.trunc(value)) : fail(`${repr(value)} cannot be made a whole number`)
}

function characterOf(code: number): string {
  return code >= 0 && code <= LAST_CODE_POINT ? String.fromCodePoint(code) : fail(`no character has the code ${code}`)
}

/** `toFixed` rounds an exact half up, and Python to the even digit. */
export function fixed(value: number, places: number): string {
  if (!Number.isFinite(value)) return repr(value)
  if (places > MOST_PLACES) refuse(`${places} decimal places`)
  if (Math.abs(value) >= 1e21) return BigInt(value) + (places > 0 ? '.' + '0'.repeat(places) : '')
  const exact = value.toFixed(MOST_PLACES)
  const end = exact.indexOf('.') + 1 + places
  const kept = exact.slice(0, end).replace(/\.$/, '')
  return /^50*$/.test(exact.slice(end)) && /[02468]$/.test(kept) ? kept : value.toFixed(places)
}

function floatDigits(size: number, {type, precision}: Specification): string {
  if (!Number.isFinite(size) || (type === '' && precision === undefined)) return repr(size)
  const places = precision ?? 6
  if (places > MOST_PLACES) refuse(`${places} decimal places`)
  if (type === '%') return `${fixed(size * 100, places)}%`
  if (/f/i.test(type)) return fixed(size, places)
  if (/e/i.test(type)) return twoDigitExponent(size.toExponential(places))
  if (!/g/i.test(type)) return refuse(`the number format ".${places}${type}"`)
  const digits = Math.max(places, 1)
  const scientific = size.toExponential(digits - 1)
  const exponent = Number(scientific.split('e')[1])
  const text = exponent < -4 || exponent >= digits ? twoDigitExponent(scientific) : fixed(size, digits - 1 - exponent)
  return text.replace(/(?:\.0*|(\.\d*?)0+)(?=e|$)/, '$1')
}

function pad(call: Call, prefix: string, body: string, {fill = ' ', align, width}: Specification): string {
  const gap = width - lengthOf(prefix + body)
  if (align === '=') return prefix + call.repeat(fill, gap) + body
  const before = align === '<' ? 0 : align === '^' ? Math.floor(gap / 2) : gap
  return call.repeat(fill, before) + prefix + body + call.repeat(fill, gap - before)
}

function formatText(call: Call, text: string, spec: Specification): string {
  return pad(call, '', spec.precision === undefined ? text : charactersOf(text).slice(0, spec.precision).join(''), spec)
}

function formatNumber(call: Call, value: Value, spec: Specification): string {
  const base = BASES[spec.type]
  const number = asFloat(value)
  if (base && typeof value === 'number') expected('a whole number', value)
  if (base) call.budget.checkLength(spec.precision ?? 0)
  let body = base
    ? BigInt(value as bigint)
        .toString(base)
        .replace('-', '')
        .padStart(spec.precision ?? 0, '0')
    : floatDigits(Math.abs(number), spec)
  if (spec.grouping) {
    if ((base ?? 10) !== 10 || spec.fill === '0') refuse('grouped digits with zeros or in another base')
    body = body.replace(/^\d+/, (whole) => whole.replaceAll(/\B(?=(\d{3})+$)/g, spec.grouping ?? ''))
  }
  const sign = number < 0 || Object.is(number, -0) ? '-' : (spec.sign ?? '').replace('-', '')
  const prefix = sign + (spec.alternate && base && base !== 10 ? `0${spec.type}` : '')
  return pad(call, prefix, /[A-Z]/.test(spec.type) ? body.toUpperCase() : body, spec)
}

function convert(value: Value, how: string): string {
  return how === 's' ? str(value) : how === 'r' ? repr(value) : repr(value).replaceAll(/\P{ASCII}/gu, codeEscape)
}

/** `template % values`. */
export function percentFormat(template: string, values: Value, call: Call): string {
  const waiting = typeOf(values) === 'tuple' ? [...itemsOf(values)] : [values]
  const next = (): Value => (waiting.length > 0 ? (waiting.shift() ?? null) : fail('the format has too few values'))
  const amount = (written: string): number => (written === '*' ? asInteger(next()) : Number(written))
  const named = (key: string): Value => {
    const found = values instanceof Dict ? values.get(key) : expected('a dict', values)
    return found === undefined ? new Unset(key).fail() : found
  }
  const field = ([written, key, flags = '', width, precision, type = '']: (string | undefined)[]): string => {
    if (written === '%%') return '%'
    const spec: Specification = {
      type: type.replace(/[iu]/, 'd'),
      width: amount(width ?? '0'),
      precision: precision === undefined ? undefined : Math.max(0, amount(precision)),
      align: flags.includes('-') ? '<' : '>',
      sign: flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '',
      alternate: flags.includes('#'),
    }
    if (!/^[srac diuoxXeEfFgG]$/.test(type) || type === ' ') fail(`"${written}" is not a format`)
    const value = key === undefined ? next() : named(key)
    if (type === 'c') return formatText(call, typeof value === 'string' ? value : characterOf(asInteger(value)), spec)
    if ('sra'.includes(type)) return formatText(call, convert(value, type), spec)
    if (flags.includes('0') && spec.align === '>') Object.assign(spec, {fill: '0', align: '='})
    return formatNumber(call, spec.type === 'd' && typeof value === 'number' ? truncated(value) : value, spec)
  }
  const text = replaceFields(template, PERCENT_FIELD, field, call)
  if (waiting.length > 0 && !(values instanceof Dict) && typeOf(values) !== 'list')
    fail('the format has too many values')
  return text
}

function replaceFields(
  template: string,
  pattern: RegExp,
  field: (match: (string | undefined)[]) => string,
  call: Call,
): string {
  let [text, end] = ['', 0]
  for (const match of template.matchAll(pattern)) {
    text += template.slice(end, match.index) + field(match)
    end = match.index + match[0].length
    call.budget.checkLength(text.length)
  }
  return text + template.slice(end)
}

function formatValue(value: Value, written: string, call: Call): string {
  if (written === '') return str(value)
  const [, fill, align, sign, alternate, zero, width, grouping, precision, type = ''] =
    SPECIFICATION.exec(written) ?? fail(`"${written}" is not a format`)
  const spec: Specification = {
    fill: fill ?? zero,
    align: align ?? (isNumeric(value) ? (zero ? '=' : '>') : '<'),
    sign,
    alternate: alternate !== undefined,
    width: Number(width ?? 0),
    grouping,
    precision: precision === undefined ? undefined : Number(precision),
    type: type || (typeof value === 'number' ? '' : 'd'),
  }
  return typeof value === 'string' && /^s?$/.test(type)
    ? formatText(call, value, spec)
    : formatNumber(call, value, spec)
}

/** `template.format(...)`. */
export function braceFormat(template: string, call: Call): string {
  let automatic = 0
  const find = (path: string): Value => {
    const [head = '', ...keys] = path.replaceAll(']', '').split('[')
    if (head.includes('.')) refuse(`the format field {${path}}`)
    let value = /^\d*$/.test(head) ? call.positional[head === '' ? automatic++ : Number(head)] : call.named.get(head)
    for (const key of keys) {
      value =
        value instanceof Dict ? value.get(/^\d+$/.test(key) ? BigInt(key) : key) : itemsOf(value ?? null)[Number(key)]
    }
    return value === undefined ? fail(`the format has no value for {${path}}`) : value
  }
  const field = ([written = '', path, conversion, spec = '']: (string | undefined)[]): string => {
    if (path === undefined)
      return written.length === 2 ? written.charAt(0) : fail(`the format has a single "${written}"`)
    const value = find(path)
    return formatValue(
      conversion ? convert(value, conversion) : value,
      replaceFields(spec, BRACE_FIELD, field, call),
      call,
    )
  }
  return replaceFields(template, BRACE_FIELD, field, call)
}
