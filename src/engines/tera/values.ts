import {isTable} from '../../system/documents/document.js'
import type {Value} from '../../template/model.js'
import {renderFailure} from '../jinja/runtime.js'
import {printFloat} from '../rust-float.js'

/** Whole numbers are bigints and floats are numbers, because `json_encode` and `~` tell 20 from 20.0. */
export type Datum = string | bigint | number | boolean | null | Datum[] | Table
export type Table = Map<string, Datum>

export function fail(reason: string): never {
  throw renderFailure(reason)
}

export const byBytes = (left: string, right: string): number => Buffer.compare(Buffer.from(left), Buffer.from(right))

/** Tera keeps an object's keys sorted. */
export function tableOf(entries: Iterable<[string, Datum]>): Table {
  return new Map([...entries].sort(([left], [right]) => byBytes(left, right)))
}

/** Every number that petridish asks for is a float. */
export function fromValue(value: Value): Datum {
  if (Array.isArray(value)) return value.map(fromValue)
  if (typeof value !== 'object' || value === null) return value
  return tableOf(Object.entries(value).map(([key, it]) => [key, fromValue(it)]))
}

/** minijinja-js merges the two kinds of number, and null with unset, so those cross it under a label. */
export function pack(value: Datum | undefined): unknown {
  if (Array.isArray(value)) return value.map(pack)
  if (value instanceof Map) return {table: [...value].map(pack)}
  if (value === null) return {none: ''}
  if (typeof value === 'bigint') return {int: String(value)}
  return typeof value === 'number' ? {float: String(value)} : value
}

export function unpack(packed: unknown): Datum {
  if (Array.isArray(packed)) return packed.map(unpack)
  if (!isTable(packed)) return packed as Datum
  const [[label, held] = []] = packed instanceof Map ? (packed as Map<string, unknown>) : Object.entries(packed)
  if (label === 'table') return new Map(unpack(held) as [string, Datum][])
  if (label === 'int') return BigInt(held as string)
  return label === 'float' ? Number(held) : null
}

export function print(value: Datum): string {
  if (Array.isArray(value)) return `[${value.map(print).join(', ')}]`
  if (value instanceof Map) return '[object]'
  return typeof value === 'number' ? printFloat(value) : String(value ?? '')
}

export function toJson(value: Datum, indent?: string): string {
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number') {
    const isPlain = value === 0 || (Math.abs(value) >= 1e-5 && Math.abs(value) < 1e16)
    return isPlain ? String(value).replace(/^-?\d+$/, '$&.0') : value.toExponential().replace('+', '')
  }
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const inner = indent === undefined ? undefined : `${indent}  `
  const [open, close, items] = Array.isArray(value)
    ? ['[', ']', value.map((it) => toJson(it, inner))]
    : ['{', '}', [...value].map(([key, it]) => `${JSON.stringify(key)}:${inner ? ' ' : ''}${toJson(it, inner)}`)]
  if (inner === undefined || items.length === 0) return open + items.join(',') + close
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`
}

export const isNumber = (value: unknown): value is number | bigint => ['number', 'bigint'].includes(typeof value)
export const isSame = (left: Datum, right: Datum): boolean => toJson(left) === toJson(right)

export function isTruthy(value: Datum): boolean {
  return Array.isArray(value) ? value.length > 0 : value instanceof Map ? value.size > 0 : Boolean(value)
}

export function kindOf(value: Datum): string {
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'a list' : 'an object'
  return isNumber(value) ? 'a number' : typeof value === 'string' ? 'text' : 'a boolean'
}

export function mismatch(expected: string, value: Datum): never {
  return fail(`it needs ${expected} where it has ${kindOf(value)}`)
}

export const asText = (value: Datum): string => (typeof value === 'string' ? value : mismatch('text', value))
export const asList = (value: Datum): Datum[] => (Array.isArray(value) ? value : mismatch('a list', value))
export const asNumber = (value: Datum): number => (isNumber(value) ? Number(value) : mismatch('a number', value))

export function asCount(value: Datum): number {
  const count = asNumber(value)
  return Number.isInteger(count) && count >= 0 ? count : fail(`${count} is not a whole number of zero or more`)
}

export function memberAt(owner: Datum | undefined, keys: readonly string[]): Datum | undefined {
  let value = owner
  for (const key of keys) {
    if (Array.isArray(value)) value = /^\d+$/.test(key) ? value[Number(key)] : undefined
    else value = value instanceof Map ? value.get(key) : undefined
  }
  return value
}
