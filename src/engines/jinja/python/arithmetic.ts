import type {Call} from './call.js'
import {fixed, percentFormat} from './formatting.js'
import {str} from './printing.js'
import {asInteger, defined, fail, isNumeric, tuple, typeOf, type Value} from './values.js'

/** Python itself prints no whole number of more than 4,300 digits. */
const MOST_BITS = 16_384

const bitsOf = (value: bigint): number => value.toString(16).length * 4

function onIntegers(operator: string, left: bigint, right: bigint): Value {
  if (operator === '+') return left + right
  if (operator === '-') return left - right
  if (operator === '*' || operator === '**') {
    const bits = operator === '*' ? bitsOf(left) + bitsOf(right) : (bitsOf(left) / 4) * Number(right)
    if (bits > MOST_BITS) fail('the number is too large')
    return operator === '*' ? left * right : left ** right
  }
  const remainder = ((left % right) + right) % right
  return operator === '%' ? remainder : (left - remainder) / right
}

function onFloats(operator: string, left: number, right: number): number {
  if (operator === '+') return left + right
  if (operator === '-') return left - right
  if (operator === '*') return left * right
  if (operator === '/') return left / right
  if (operator === '**') return left ** right
  const rest = left % right
  const remainder = rest !== 0 && rest < 0 !== right < 0 ? rest + right : rest
  return operator === '%' ? remainder : Math.round((left - remainder) / right)
}

function repeat(value: string | Value[], count: number, call: Call): Value {
  if (typeof value === 'string') return call.repeat(value, count)
  const length = value.length * Math.max(0, count)
  call.budget.checkItems(length)
  return sameKind(
    value,
    Array.from({length}, (_, at) => value[at % value.length] ?? null),
  )
}

export const sameKind = (model: Value, items: Value[]): Value[] => (typeOf(model) === 'tuple' ? tuple(items) : items)

export function calculate(operator: string, left: Value, right: Value, call: Call): Value {
  if (operator === '~') return str(left) + str(right)
  if (isNumeric(left) && isNumeric(right)) {
    if (['/', '//', '%'].includes(operator) && Number(right) === 0) fail('division by zero')
    const whole = typeof left !== 'number' && typeof right !== 'number'
    return whole && operator !== '/' && (operator !== '**' || Number(right) >= 0)
      ? onIntegers(operator, BigInt(left), BigInt(right))
      : onFloats(operator, Number(left), Number(right))
  }
  if (operator === '%' && typeof left === 'string') return percentFormat(left, right, call)
  if (operator === '+' && typeof left === 'string' && typeof right === 'string') return left + right
  if (operator === '+' && Array.isArray(left) && Array.isArray(right) && typeOf(left) === typeOf(right)) {
    call.budget.checkItems(left.length + right.length)
    return sameKind(left, left.concat(right))
  }
  if (operator === '*') {
    const [repeated, count] = isNumeric(left) ? [right, left] : [left, right]
    if (typeof repeated === 'string' || Array.isArray(repeated)) return repeat(repeated, asInteger(count), call)
  }
  return fail(`"${operator}" does not work on ${typeOf(defined(left))} and ${typeOf(defined(right))}`)
}

/** Python's `round`, which takes a half to the even neighbour. */
export function round(value: number, places: number): number {
  if (!Number.isFinite(value)) return value
  if (10 ** -places === Infinity) return value * 0
  return places >= 0 ? Number(fixed(value, places)) : Number(fixed(value / 10 ** -places, 0)) * 10 ** -places
}
