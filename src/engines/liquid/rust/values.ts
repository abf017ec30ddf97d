import {fail} from '../../render-failure.js'
import {printFloat} from '../../rust-float.js'
import type {Value} from '../../../template/model.js'

export const EMPTY = Symbol('empty')
export const BLANK = Symbol('blank')

/** Whole numbers are bigints and floats are numbers, because `7 | divided_by: 2` and `7.0 | …` differ. */
export type Scalar = string | bigint | number | boolean
export type Table = Map<string, Datum>
export type Datum = Scalar | null | typeof EMPTY | typeof BLANK | Datum[] | Table

export function isScalar(value: Datum): value is Scalar {
  return typeof value !== 'object' && typeof value !== 'symbol'
}

export function fromValue(value: Value): Datum {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  if (Array.isArray(value)) return value.map(fromValue)
  if (typeof value !== 'object' || value === null) return value
  return new Map(Object.entries(value).map(([key, item]) => [key, fromValue(item)]))
}

export function toValue(value: Datum): Value {
  if (typeof value === 'bigint') return Number(value)
  if (typeof value === 'symbol') return null
  if (Array.isArray(value)) return value.map(toValue)
  return value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [key, toValue(item)])) : value
}

export function print(value: Datum): string {
  if (typeof value === 'string') return value
  if (typeof value === 'number') return printFloat(value)
  if (Array.isArray(value)) return value.map(print).join('')
  if (value instanceof Map) return [...value].map(([key, item]) => key + print(item)).join('')
  return isScalar(value) ? String(value) : ''
}

export function asInteger(value: Datum): bigint | undefined {
  if (typeof value === 'bigint') return value
  if (typeof value !== 'string' || !/^[+-]?0*\d{1,19}$/.test(value)) return undefined
  const integer = BigInt(value)
  return BigInt.asIntN(64, integer) === integer ? integer : undefined
}

export function asFloat(value: Datum): number | undefined {
  if (typeof value === 'bigint' || typeof value === 'number') return Number(value)
  if (typeof value !== 'string' || !/^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)$/i.test(value))
    return undefined
  return Number(value.replace(/inf.*/i, 'Infinity'))
}

export function wholeNumber(value: Datum): number {
  return Number(asInteger(value) ?? fail('a whole number is expected'))
}

/** A text's size is in bytes. */
export function sizeOf(value: Datum): number {
  if (Array.isArray(value)) return value.length
  return value instanceof Map ? value.size : Buffer.byteLength(print(value))
}

export function isTruthy(value: Datum): boolean {
  return value !== null && value !== false && typeof value !== 'symbol'
}

export function isEmpty(value: Datum): boolean {
  return isScalar(value) ? value === '' : sizeOf(value) === 0
}

function isBlank(value: Datum): boolean {
  return typeof value === 'string' ? !/\P{White_Space}/u.test(value) : value === false || isEmpty(value)
}

const isNumeric = (value: Datum): value is bigint | number => typeof value === 'bigint' || typeof value === 'number'

export function equals(left: Datum, right: Datum): boolean {
  if (typeof left === 'symbol') return left === EMPTY ? isEmpty(right) : isBlank(right)
  if (typeof right === 'symbol') return equals(right, left)
  // Compared with a boolean, any other value stands for its truth: "no" == true.
  if (typeof left === 'boolean' || typeof right === 'boolean') return isTruthy(left) === isTruthy(right)
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => equals(item, right[index] ?? null))
  }
  if (left instanceof Map && right instanceof Map) {
    return (
      left.size === right.size &&
      [...left].every(([key, item]) => right.has(key) && equals(item, right.get(key) ?? null))
    )
  }
  return isNumeric(left) && isNumeric(right) ? compare(left, right) === 0 : left === right
}

/** Negative, zero or positive; NaN for values that have no order, so that every comparison is false. */
export function compare(left: Datum, right: Datum): number {
  if (typeof left === 'string' && typeof right === 'string')
    return Buffer.compare(Buffer.from(left), Buffer.from(right))
  if (typeof left === 'boolean' && typeof right === 'boolean') return Number(left) - Number(right)
  if (isNumeric(left) && isNumeric(right)) return left < right ? -1 : left > right ? 1 : left <= right ? 0 : NaN
  if (!Array.isArray(left) || !Array.isArray(right)) return NaN
  for (const [index, item] of left.slice(0, right.length).entries()) {
    const order = compare(item, right[index] ?? null)
    if (order !== 0) return order
  }
  return left.length - right.length
}

export function contains(whole: Datum, part: Datum): boolean {
  if (isScalar(whole)) return print(whole).includes(print(part))
  if (whole instanceof Map) return isScalar(part) && whole.has(print(part))
  return Array.isArray(whole) ? whole.some((item) => equals(item, part)) : fail('"contains" needs a text or a list')
}

/** `owner.key` or `owner[key]`; undefined if there is none. */
export function memberOf(owner: Datum, key: Scalar): Datum | undefined {
  const name = print(key)
  if (owner instanceof Map && owner.has(name)) return owner.get(name)
  if (name === 'size' && owner !== null && typeof owner !== 'symbol') return BigInt(sizeOf(owner))
  if (!Array.isArray(owner)) return undefined
  const index = name === 'first' ? 0n : name === 'last' ? -1n : asInteger(key)
  return index === undefined ? undefined : owner.at(Number(index))
}
