import {templateError} from '../../system/errors.js'
import type {Call, Filter} from './call.js'
import {date, now} from './dates.js'
import {LIST_FILTERS} from './list-filters.js'
import {TEXT_FILTERS} from './text-filters.js'
import {asCount, asNumber, asText, type Datum, fail, isNumber, isTruthy, print, toJson} from './values.js'

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const BASE_PREFIXES: Record<number, RegExp> = {2: /^0b/, 8: /^0o/, 16: /^0x/}
const ROUNDINGS = new Map([
  ['common', (number: number): number => Math.sign(number) * Math.round(Math.abs(number))],
  ['ceil', Math.ceil],
  ['floor', Math.floor],
])

/** As Rust casts a float: the nearest that fits in 64 bits, and 0 for NaN. */
function saturated(number: number): bigint {
  if (Math.abs(number) >= 2 ** 63) return number < 0 ? -(2n ** 63n) : 2n ** 63n - 1n
  return BigInt(Math.trunc(number) || 0)
}

function toInteger(input: Datum, {arg}: Call): Datum {
  if (isNumber(input)) return typeof input === 'bigint' ? input : saturated(input)
  const base = asCount(arg('base', 10n))
  if (base < 2 || base > 36) fail('the base must be from 2 to 36')
  const text = asText(input)
    .trim()
    .replace(BASE_PREFIXES[base] ?? '', '')
  const digits = Array.from(/^[+-]?(\w{1,64})$/.exec(text)?.[1] ?? '?', (digit) => Number.parseInt(digit, base))
  if (!digits.some(Number.isNaN)) {
    const whole = digits.reduce((sum, digit) => sum * BigInt(base) + BigInt(digit), 0n) * (text[0] === '-' ? -1n : 1n)
    if (BigInt.asIntN(64, whole) === whole) return whole
  }
  return text.includes('.') && DECIMAL.test(text) ? saturated(Number(text)) : arg('default', 0n)
}

function fileSize(input: Datum, {arg}: Call): string {
  const bytes = asCount(input)
  const power = Math.max(0, Math.floor(Math.log2(bytes) / 10))
  const units = isTruthy(arg('binary', false)) ? 'B KiB MiB GiB TiB PiB EiB' : 'B kB MB GB TB PB EB'
  const amount = bytes / 1024 ** power
  return `${Number.isInteger(amount) ? amount : amount.toFixed(2)} ${units.split(' ')[power]}`
}

export const FILTERS: Record<string, Filter> = {
  ...TEXT_FILTERS,
  ...LIST_FILTERS,
  date,
  int: toInteger,
  filesizeformat: fileSize,
  safe: (input) => input,
  // It acts only as the first filter on a variable, and the translation sees to that.
  default: (input) => input,
  as_str: print,
  json_encode: (input, {arg}) => toJson(input, arg('pretty', false) === true ? '' : undefined),
  abs: (input) => (typeof input === 'bigint' ? (input < 0n ? -input : input) : Math.abs(asNumber(input))),
  pluralize: (input, {arg}) => (Math.abs(asNumber(input)) === 1 ? arg('singular', '') : arg('plural', 's')),
  float: (input, {arg}) =>
    isNumber(input) || DECIMAL.test(asText(input).trim()) ? Number(input) : asNumber(arg('default', 0)),
  round(input, {arg}) {
    const round = ROUNDINGS.get(asText(arg('method', 'common'))) ?? fail('the method must be common, ceil or floor')
    const scale = 10 ** asNumber(arg('precision', 0))
    return round(asNumber(input) * scale) / scale
  },
}

export const FUNCTIONS: Record<string, (call: Call) => Datum> = {
  now,
  range({arg, budget}) {
    const [start, end, step] = [asCount(arg('start', 0)), asCount(arg('end')), asCount(arg('step_by', 1))]
    if (start > end) fail('the range starts after its end')
    const length = start === end ? 0 : Math.ceil((end - start) / step)
    // Each item is copied into minijinja and back, which is worth many steps.
    budget.step(length * 25)
    return Array.from({length}, (_, index) => BigInt(start + index * step))
  },
  get_random({arg, random}) {
    const [start, end] = [Math.trunc(asNumber(arg('start', 0))), Math.trunc(asNumber(arg('end')))]
    if (!Number.isFinite(end - start)) fail('the bounds of get_random are too large')
    return start < end ? BigInt(start + random.below(end - start)) : fail('get_random has no number to choose from')
  },
  get_env({arg, warn}) {
    const [name, fallback] = [asText(arg('name')), arg('default', null)]
    const message = `get_env asks for ${name}, but a template may not read your environment`
    if (fallback === null)
      throw templateError({
        code: 'environment-not-readable',
        message: `${message}.`,
        fix: 'Ask for the value in a prompt, or give get_env a default.',
      })
    warn(`${message}, so its default is used.`)
    return fallback
  },
  throw({arg}) {
    const fix = 'Give other answers, or change the template.'
    throw templateError({code: 'template-aborted', message: `The template stopped: ${asText(arg('message'))}`, fix})
  },
}
