import {compilePattern} from '../../system/pattern.js'
import {asNumber, asText, type Datum, fail, isNumber, isSame, mismatch, toJson} from './values.js'

type Operator = (left: Datum, right: Datum) => Datum

const finite = (result: number): Datum => (Number.isFinite(result) ? result : 'NaN')

function arithmetic(whole: (a: bigint, b: bigint) => bigint, float: (a: number, b: number) => number): Operator {
  return (left, right) => {
    if (typeof left !== 'bigint' || typeof right !== 'bigint') return finite(float(asNumber(left), asNumber(right)))
    const result = whole(left, right)
    return BigInt.asIntN(64, result) === result ? result : fail('the result does not fit in 64 bits')
  }
}

function contains(whole: Datum, part: Datum): boolean {
  if (Array.isArray(whole)) return whole.some((item) => isSame(item, part))
  if (whole instanceof Map) return whole.has(asText(part))
  return typeof whole === 'string' ? whole.includes(asText(part)) : mismatch('text, a list or an object', whole)
}

const joinable = (value: Datum): string => (isNumber(value) ? toJson(value) : asText(value))
const equals = (a: Datum, b: Datum): boolean => (isNumber(a) && isNumber(b) ? Number(a) === Number(b) : isSame(a, b))

export const OPERATORS: Record<string, Operator> = {
  '+': arithmetic(
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  '-': arithmetic(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': arithmetic(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '%': arithmetic(
    (a, b) => (b === 0n ? fail('it divides by zero') : a % b),
    (a, b) => a % b,
  ),
  '/'(left, right) {
    const quotient = asNumber(left) / asNumber(right)
    return Number.isSafeInteger(quotient) ? BigInt(quotient) : finite(quotient)
  },
  '~': (left, right) => joinable(left) + joinable(right),
  '<': (left, right) => asNumber(left) < asNumber(right),
  '<=': (left, right) => asNumber(left) <= asNumber(right),
  '>': (left, right) => asNumber(left) > asNumber(right),
  '>=': (left, right) => asNumber(left) >= asNumber(right),
  '==': equals,
  // To Tera, a number is neither equal nor unequal to something else.
  '!=': (left, right) => isNumber(left) === isNumber(right) && !equals(left, right),
  in: (left, right) => contains(right, left),
}

/** All but `defined` and `undefined`, which alone take a variable that is not set. */
export const TESTS: Record<string, (value: Datum, argument: Datum) => boolean> = {
  string: (value) => typeof value === 'string',
  number: isNumber,
  odd: (value) => asNumber(value) % 2 !== 0,
  even: (value) => asNumber(value) % 2 === 0,
  divisibleby: (value, divisor) => asNumber(value) % asNumber(divisor) === 0,
  iterable: (value) => Array.isArray(value) || value instanceof Map,
  object: (value) => value instanceof Map,
  starting_with: (value, start) => asText(value).startsWith(asText(start)),
  ending_with: (value, end) => asText(value).endsWith(asText(end)),
  containing: contains,
  matching: (value, pattern) => compilePattern(asText(pattern)).test(asText(value)),
}
