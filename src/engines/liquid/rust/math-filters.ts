import {type Filter, filter} from './filter.js'
import {fail} from '../../render-failure.js'
import {asFloat, asInteger, type Datum, wholeNumber} from './values.js'

const LARGEST = 2n ** 63n - 1n

const float = (value: Datum): number => asFloat(value) ?? fail('a number is expected')
const roundHalfAway = (value: number): number => Math.sign(value) * Math.round(Math.abs(value))

/** Rust's `as i64`, which stops at the ends of the range. */
function toInteger(value: number): bigint {
  if (Math.abs(value) >= 2 ** 63) return value > 0 ? LARGEST : -LARGEST - 1n
  return BigInt(value || 0)
}

/** In whole numbers when both sides are whole, and in floats otherwise. */
function arithmetic(whole: (a: bigint, b: bigint) => bigint, fractional: (a: number, b: number) => number): Filter {
  return filter(1, 1, (input, [operand = null]) => {
    const [a, b] = [asInteger(input), asInteger(operand)]
    return a === undefined || b === undefined
      ? fractional(float(input), float(operand))
      : BigInt.asIntN(64, whole(a, b))
  })
}

function divisor<T extends bigint | number>(value: T): T {
  return Number(value) === 0 ? fail('it divides by zero') : value
}

export const MATH_FILTERS: Record<string, Filter> = {
  plus: arithmetic(
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  minus: arithmetic(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  times: arithmetic(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  divided_by: arithmetic(
    (a, b) => a / divisor(b),
    (a, b) => a / divisor(b),
  ),
  modulo: arithmetic(
    (a, b) => a % divisor(b),
    (a, b) => a % divisor(b),
  ),
  at_least: arithmetic((a, b) => (a > b ? a : b), Math.max),
  at_most: arithmetic((a, b) => (a < b ? a : b), Math.min),
  abs: filter(0, 0, (input) => {
    const integer = asInteger(input)
    if (integer === undefined) return Math.abs(float(input))
    return integer < 0n ? -integer : integer
  }),
  ceil: filter(0, 0, (input) => toInteger(Math.ceil(float(input)))),
  floor: filter(0, 0, (input) => toInteger(Math.floor(float(input)))),
  round: filter(0, 1, (input, [places = 0n]) => {
    const scale = 10 ** wholeNumber(places)
    return scale > 1 ? roundHalfAway(float(input) * scale) / scale : toInteger(roundHalfAway(float(input)))
  }),
}
