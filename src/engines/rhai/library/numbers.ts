import {Fault} from '../errors.js'
import {integer} from '../operators.js'
import {indexPlace} from '../places.js'
import {displayRhai, fitsInteger, Range, type RhaiValue} from '../values.js'
import type {Call, Package} from './native.js'

const SAME_NAME = [
  'sin',
  'cos',
  'tan',
  'sinh',
  'cosh',
  'tanh',
  'asin',
  'acos',
  'atan',
  'asinh',
  'acosh',
  'atanh',
  'sqrt',
  'exp',
  'abs',
] as const

function parseInteger(_: Call, text: string, radix: bigint = 10n): bigint {
  if (radix < 2n || radix > 36n) throw new Fault('Arithmetic', `The radix ${radix} is not between 2 and 36.`)
  const [, sign, digits = ''] = /^([-+]?)0*([\da-z]{1,64})$/i.exec(text.trim()) ?? []
  const values = [...digits].map((digit) => BigInt(parseInt(digit, 36)))
  const result = values.reduce((sum, digit) => sum * radix + digit, 0n) * (sign === '-' ? -1n : 1n)
  if (digits && values.every((digit) => digit < radix) && fitsInteger(result)) return result
  throw new Fault('Arithmetic', `"${text}" is not a 64-bit integer.`)
}

function parseDecimal(_: Call, text: string): number {
  const number = text.trim()
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$|^[-+]?nan$/i.test(number)) return Number(number)
  if (/^[-+]?inf(inity)?$/i.test(number)) return number.startsWith('-') ? -Infinity : Infinity
  throw new Fault('Arithmetic', `"${text}" is not a number.`)
}

function truncate(_: Call, value: number): bigint {
  if (Number.isNaN(value)) return 0n
  if (Math.abs(value) >= 2 ** 63) throw new Fault('Arithmetic', `${displayRhai(value)} does not fit a 64-bit integer.`)
  return BigInt(Math.trunc(value))
}

const inRadix = (radix: number) => (_: Call, value: bigint) => BigInt.asUintN(64, value).toString(radix)

function bitRange(from: bigint, count: bigint): Range {
  const start = from < 0n ? from + 64n : from
  return new Range(start, start + count)
}

const getBits = ({receiver, budget}: Call, _: bigint, index: RhaiValue): RhaiValue =>
  indexPlace(receiver, index, budget).value

function setBits({receiver, budget}: Call, _: bigint, index: RhaiValue, value: RhaiValue): void {
  indexPlace(receiver, index, budget).value = value
}

export const NUMBERS: Package = {
  ...Object.fromEntries(SAME_NAME.map((name) => [`${name} f64`, (_: Call, value: number) => Math[name](value)])),
  'abs i64': (_, value: bigint) => (value < 0n ? integer('-', 0n, value) : value),
  'sign i64|f64': (_, value: bigint | number) => (value > 0 ? 1n : value < 0 ? -1n : 0n),
  'is_zero|.is_zero i64|f64': (_, value: bigint | number) => Number(value) === 0,
  'is_odd|.is_odd i64': (_, value: bigint) => value % 2n !== 0n,
  'is_even|.is_even i64': (_, value: bigint) => value % 2n === 0n,
  'atan f64 f64': (_, y: number, x: number) => Math.atan2(y, x),
  'hypot f64 f64': (_, x: number, y: number) => Math.hypot(x, y),
  'ln f64': (_, value: number) => Math.log(value),
  'log f64': (_, value: number) => Math.log10(value),
  'log f64 f64': (_, value: number, base: number) => Math.log(value) / Math.log(base),
  E: () => Math.E,
  PI: () => Math.PI,
  'to_radians f64': (_, value: number) => value * (Math.PI / 180),
  'to_degrees f64': (_, value: number) => value * (180 / Math.PI),
  'floor|.floor f64': (_, value: number) => Math.floor(value),
  'ceiling|.ceiling f64': (_, value: number) => Math.ceil(value),
  'round|.round f64': (_, value: number) => Math.sign(value) * Math.round(Math.abs(value)),
  'int|.int f64': (_, value: number) => Math.trunc(value),
  'fraction|.fraction f64': (_, value: number) => value - Math.trunc(value),
  'is_nan|.is_nan f64': (_, value: number) => Number.isNaN(value),
  'is_finite|.is_finite f64': (_, value: number) => Number.isFinite(value),
  'is_infinite|.is_infinite f64': (_, value: number) => Math.abs(value) === Infinity,
  'to_int i64': (_, value: bigint) => value,
  'to_int f64': truncate,
  'to_float i64|f64': (_, value: bigint | number) => Number(value),
  'parse_int string i64?': parseInteger,
  'parse_float string': parseDecimal,
  'to_hex i64': inRadix(16),
  'to_octal i64': inRadix(8),
  'to_binary i64': inRadix(2),
  'get_bit i64 i64': getBits,
  'get_bits i64 span': getBits,
  'get_bits i64 i64 i64': (call, bits: bigint, from: bigint, count: bigint) =>
    getBits(call, bits, bitRange(from, count)),
  '!set_bit i64 i64 bool': setBits,
  '!set_bits i64 span i64': setBits,
  '!set_bits i64 i64 i64 i64': (call, bits: bigint, from: bigint, count: bigint, value: bigint) =>
    setBits(call, bits, bitRange(from, count), value),
}
