import {calculate, round} from '../python/arithmetic.js'
import {bare, type Table} from '../python/call.js'
import {fixed, truncated} from '../python/formatting.js'
import {asFloat, asInteger, asText, defined, fail, isNumeric, truthy, type Value} from '../python/values.js'

const PREFIXES: Record<number, string> = {2: '0b', 8: '0o', 10: '', 16: '0x'}
const withoutGrouping = (text: string): string => text.trim().replaceAll(/(?<=[\da-f])_(?=[\da-f])/gi, '')

function parseFloat(value: Value): number | undefined {
  if (isNumeric(value)) return Number(value)
  if (typeof defined(value) !== 'string') return undefined
  const text = withoutGrouping(asText(value))
  if (/^[-+]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity
  return /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan)$/i.test(text) ? Number(text) : undefined
}

function parseInteger(text: string, base: number): bigint | undefined {
  if (base !== 0 && !(base >= 2 && base <= 36)) return undefined
  const [, sign, digits = ''] =
    new RegExp(`^([-+]?)(?:${PREFIXES[base] ?? ''})?([\\da-z]{1,4300})$`, 'i').exec(withoutGrouping(text)) ?? []
  const values = [...digits].map((digit) => Number.parseInt(digit, base))
  if (digits === '' || values.some(Number.isNaN)) return undefined
  return values.reduce((sum, digit) => sum * BigInt(base) + BigInt(digit), 0n) * (sign === '-' ? -1n : 1n)
}

export const NUMBER_FILTERS: Table<Value> = {
  abs: bare((value) => (typeof value === 'bigint' ? (value < 0n ? -value : value) : Math.abs(asFloat(value)))),
  float(value, call) {
    const [fallback = 0] = call.take('default')
    return parseFloat(value) ?? fallback
  },
  int(value, call) {
    const [fallback = 0n, base = 10n] = call.take('default', 'base')
    const exact =
      typeof value === 'string' ? parseInteger(value, asInteger(base)) : typeof value === 'bigint' ? value : undefined
    const float = parseFloat(value) ?? Number.NaN
    return exact ?? (Number.isFinite(float) ? BigInt(Math.trunc(float)) : fallback)
  },
  round(value, call) {
    const [precision = 0n, method = 'common'] = call.take('precision', 'method')
    if (method === 'common') {
      if (typeof value === 'bigint' && asInteger(precision) >= 0) return value
      const rounded = round(asFloat(value), asInteger(precision))
      return typeof value === 'number' ? rounded : truncated(rounded)
    }
    if (method !== 'ceil' && method !== 'floor') return fail('round takes the method common, ceil or floor')
    const scale = calculate('**', 10n, precision, call)
    return (Math[method](asFloat(value) * asFloat(scale)) + 0) / asFloat(scale)
  },
  filesizeformat(value, call) {
    const binary = truthy(call.take('binary')[0])
    const [bytes, base] = [parseFloat(value) ?? asFloat(value), binary ? 1024 : 1000]
    if (bytes < base) return bytes === 1 ? '1 Byte' : `${Math.trunc(bytes)} Bytes`
    let power = 1
    while (power < 8 && bytes >= base ** (power + 1)) power++
    const letter = 'kMGTPEZY'.charAt(power - 1)
    return `${fixed(bytes / base ** power, 1)} ${binary ? `${letter.toUpperCase()}i` : letter}B`
  },
}
