import type {Budget} from './budget.js'
import {Fault, noOverload, wrongType} from './errors.js'
import {Char, compareText, fitsInteger, Range, type RhaiValue, textOf, Timestamp, typeOfRhai} from './values.js'

const INTEGER: Record<string, (left: bigint, right: bigint) => bigint | undefined> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => (right === 0n ? undefined : left / right),
  '%': (left, right) => (right === 0n || !fitsInteger(left / right) ? undefined : left % right),
  '**': (left, right) => (right < 0n || right >> 32n || (right > 64n && left * left > 1n) ? undefined : left ** right),
  '<<': shift,
  '>>': (left, right) => shift(left, -right),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
}

const FLOAT: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': (left, right) => left ** right,
}

const COMPARISON: Record<string, (order: number) => boolean> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
}

function shift(value: bigint, bits: bigint): bigint {
  return BigInt.asIntN(64, value << (bits > 64n ? 64n : bits))
}

export const isNumber = (value: RhaiValue): value is bigint | number =>
  typeof value === 'bigint' || typeof value === 'number'

export function truth(value: RhaiValue): boolean {
  if (typeof value !== 'boolean') throw wrongType('true or false', value)
  return value
}

/** Below, at or above zero; NaN for values that have no order between them. */
export function compare(left: RhaiValue, right: RhaiValue): number {
  if (typeof left === 'bigint' && typeof right === 'bigint') return Number(left - right)
  if (isNumber(left) && isNumber(right)) {
    const [one, other] = [Number(left), Number(right)]
    // Rhai takes floats that differ by a rounding error as equal.
    const scale = one * other === 0 ? 1 : Math.max(Math.abs(one), Math.abs(other))
    return one === other || Math.abs(one - other) / scale <= Number.EPSILON ? 0 : one - other
  }
  if (typeof left === 'boolean' && typeof right === 'boolean') return Number(left) - Number(right)
  if (left instanceof Timestamp && right instanceof Timestamp) return left.seconds - right.seconds
  const [one, other] = [textOf(left), textOf(right)]
  return one === undefined || other === undefined ? NaN : compareText(one, other)
}

export function equals(left: RhaiValue, right: RhaiValue, budget: Budget): boolean {
  budget.spend(1)
  budget.weigh(left)
  budget.weigh(right)
  return same(left, right)
}

function same(left: RhaiValue, right: RhaiValue | undefined): boolean {
  if (right === undefined) return false
  if (left === null || (typeof left === 'string' && typeof right === 'string')) return left === right
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, index) => same(item, right[index]))
  if (left instanceof Map && right instanceof Map)
    return left.size === right.size && [...left].every(([key, item]) => same(item, right.get(key)))
  if (left instanceof Range && right instanceof Range)
    return left.type === right.type && left.start === right.start && left.end === right.end
  return compare(left, right) === 0
}

export function unary(operator: string, value: RhaiValue): RhaiValue {
  if (operator === '!' && typeof value === 'boolean') return !value
  if (operator === '!' || !isNumber(value)) throw noOverload(operator, [value])
  if (operator === '+') return value
  return typeof value === 'bigint' ? integer('-', 0n, value) : -value
}

export function integer(operator: string, left: bigint, right: bigint): bigint {
  const result = INTEGER[operator]?.(left, right)
  if (result !== undefined && fitsInteger(result)) return result
  const reason = right === 0n ? 'divides by zero' : 'does not give a 64-bit integer'
  throw new Fault('Arithmetic', `${left} ${operator} ${right} ${reason}.`)
}

/** Every operator but `in` and those that may skip their right side. It may reuse the operands for the result. */
export function binary(operator: string, left: RhaiValue, right: RhaiValue, budget: Budget): RhaiValue {
  if (operator === '==' || operator === '!=') return equals(left, right, budget) === (operator === '==')
  const holds = COMPARISON[operator]
  if (holds) {
    if (typeof left === 'string' || typeof right === 'string') budget.weigh([left, right])
    const order = compare(left, right)
    const hasNoOrder = Number.isNaN(order) && left !== null && typeof left === 'object'
    if (hasNoOrder && typeOfRhai(left) === typeOfRhai(right)) throw noOverload(operator, [left, right])
    return holds(order)
  }
  if (typeof left === 'bigint' && typeof right === 'bigint')
    return operator.startsWith('..') ? new Range(left, right, operator === '..=') : integer(operator, left, right)
  const result =
    isNumber(left) && isNumber(right)
      ? FLOAT[operator]?.(Number(left), Number(right))
      : mixed(operator, left, right, budget)
  if (result === undefined) throw noOverload(operator, [left, right])
  return result
}

function mixed(operator: string, left: RhaiValue, right: RhaiValue, budget: Budget): RhaiValue | undefined {
  if (typeof left === 'boolean' && typeof right === 'boolean')
    return {'&': left && right, '|': left || right, '^': left !== right}[operator]
  if (left instanceof Timestamp) {
    if (operator === '-' && right instanceof Timestamp) return left.seconds - right.seconds
    if (isNumber(right) && '+-'.includes(operator))
      return new Timestamp(left.seconds + Number(operator === '+' ? right : -right))
  }
  const removed = operator === '-' ? textOf(right) : undefined
  if (typeof left === 'string' && removed !== undefined) {
    budget.search(left, removed)
    return left.replaceAll(removed, '')
  }
  if (operator !== '+') return undefined
  if (typeof left === 'string' || typeof right === 'string' || (left instanceof Char && right instanceof Char))
    return budget.join(budget.display(left), budget.display(right))
  if (Array.isArray(left) && Array.isArray(right)) return left.concat(right)
  return left instanceof Map && right instanceof Map ? new Map([...left, ...right]) : undefined
}

/** `+=` and its kin. An array or a map grows where it is. */
export function compound(operator: string, left: RhaiValue, right: RhaiValue, budget: Budget): RhaiValue {
  if (operator === '+' && Array.isArray(left))
    for (const item of Array.isArray(right) ? right : [right]) left.push(item)
  else if (operator === '+' && left instanceof Map && right instanceof Map)
    for (const [key, item] of right) left.set(key, item)
  else return binary(operator, left, right, budget)
  return left
}
