import type {Value} from '../../template/model.js'
import type {Callable} from './runtime.js'

/** `null` is the unit `()`, a bigint an i64 and a number an f64. */
export type RhaiValue =
  null | boolean | bigint | number | string | RhaiValue[] | RhaiMap | Char | Range | Sequence | FnPtr | Timestamp

export type RhaiMap = Map<string, RhaiValue>

export class Char {
  readonly type = 'char'
  constructor(readonly text: string) {}
}

export class Range {
  readonly type: 'range' | 'range='
  /** The first number past the range. */
  readonly stop: bigint

  constructor(
    readonly start: bigint,
    readonly end: bigint,
    readonly inclusive = false,
  ) {
    this.type = inclusive ? 'range=' : 'range'
    this.stop = inclusive ? end + 1n : end
  }
}

/** Something that only a `for` loop can use: a range with a step, the characters of a string. */
export class Sequence {
  readonly type = 'range'
  constructor(readonly items: () => Iterable<RhaiValue>) {}
}

export class FnPtr {
  readonly type = 'Fn'
  constructor(
    readonly name: string,
    readonly curried: RhaiValue[] = [],
    readonly closure?: Callable,
  ) {}
}

export class Timestamp {
  readonly type = 'timestamp'
  constructor(readonly seconds: number) {}
}

/** The name that `type_of` gives. */
export function typeOfRhai(value: RhaiValue): string {
  if (value === null) return '()'
  if (typeof value === 'string') return 'string'
  if (typeof value === 'bigint') return 'i64'
  if (typeof value === 'number') return 'f64'
  if (typeof value === 'boolean') return 'bool'
  if (Array.isArray(value)) return 'array'
  return value instanceof Map ? 'map' : value.type
}

export const fitsInteger = (value: bigint): boolean => BigInt.asIntN(64, value) === value

export function textOf(value: RhaiValue): string | undefined {
  return typeof value === 'string' ? value : value instanceof Char ? value.text : undefined
}

/** Rust orders by code point; JavaScript's `<` would put an emoji before U+E000. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0
  let index = 0
  while (left.charCodeAt(index) === right.charCodeAt(index)) index++
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1)
}

export function sortedEntries(map: RhaiMap): [string, RhaiValue][] {
  return [...map].sort(([left], [right]) => compareText(left, right))
}

export function toRhai(value: Value): RhaiValue {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  if (value === null || typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(toRhai)
  return new Map(Object.entries(value).map(([key, item]) => [key, toRhai(item)]))
}

/** An integer that a number cannot hold exactly becomes its digits, and what is not data becomes its printed form. */
export function fromRhai(value: RhaiValue): Value {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
  if (value === null || typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(fromRhai)
  if (!(value instanceof Map)) return displayRhai(value)
  return Object.fromEntries(sortedEntries(value).map(([key, item]) => [key, fromRhai(item)]))
}

/** As `print` and `to_string` write it. */
export function displayRhai(value: RhaiValue): string {
  if (typeof value === 'number') return value === 0 ? '0.0' : floatText(value, (size) => size > 1e13 || size < 1e-13)
  return value === null ? '' : (textOf(value) ?? debugRhai(value))
}

/** As `debug` writes it, and as it shows inside an array or a map. */
export function debugRhai(value: RhaiValue): string {
  if (value === null) return '()'
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'number') return floatText(value, (size) => size >= 1e16 || size < 1e-4)
  if (typeof value !== 'object') return String(value)
  if (Array.isArray(value)) return `[${value.map(debugRhai).join(', ')}]`
  if (value instanceof Map) {
    const entries = sortedEntries(value).map(([key, item]) => `${quote(key)}: ${debugRhai(item)}`)
    return `#{${entries.join(', ')}}`
  }
  if (value instanceof Char) return value.text
  if (value instanceof Range) return `${value.start}${value.inclusive ? '..=' : '..'}${value.end}`
  return value instanceof FnPtr ? `Fn(${value.name})` : value.type
}

function floatText(value: number, takesExponent: (size: number) => boolean): string {
  if (Number.isNaN(value)) return 'NaN'
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf'
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const size = Math.abs(value)
  if (takesExponent(size)) return value.toExponential().replace('+', '')
  if (size >= 1e-6) return Number.isInteger(value) ? `${value}.0` : String(value)
  const [digits = '', exponent] = size.toExponential().split('e')
  return `${value < 0 ? '-' : ''}0.${'0'.repeat(-Number(exponent) - 1)}${digits.replace('.', '')}`
}

const ESCAPES: Record<string, string> = {'\n': 'n', '\r': 'r', '\t': 't', '\0': '0', '"': '"', '\\': '\\'}

function quote(text: string): string {
  const escape = (char: string): string => `\\${ESCAPES[char] ?? `u{${char.codePointAt(0)?.toString(16)}}`}`
  return `"${text.replace(/(?! )["\\\p{C}\p{Z}\p{Grapheme_Extend}]/gu, escape)}"`
}
