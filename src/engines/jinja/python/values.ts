import type {Value as Plain} from '../../../template/model.js'
import {templateError} from '../../../system/errors.js'
import {didYouMean} from '../../../system/nearest.js'
import {renderFailure} from '../runtime.js'
import type {Call} from './call.js'

/** Python's values. An `int` is a bigint and a `float` a number, so that `1` and `1.0` stay apart. */
export type Value = string | bigint | number | boolean | null | Value[] | Dict | Instance | Callable | Unset
export type Callable = (call: Call) => Value

/** Taking a text apart costs many times its size. */
const MOST_CHARACTERS_LISTED = 5_000_000

export function fail(reason: string): never {
  throw renderFailure(reason)
}

export function refuse(feature: string): never {
  throw templateError({
    code: 'jinja-unsupported',
    message: `x402 cannot render ${feature} as Jinja2 does.`,
    fix: 'Write this part of the template without it.',
  })
}

/** Jinja's StrictUndefined: it may be passed around and tested, and any other use fails. */
export class Unset {
  constructor(
    readonly name: string,
    private readonly known: () => Iterable<string> = () => [],
    /** What an `if` without `else` gives: empty, false and harmless. */
    readonly quiet = false,
  ) {}

  fail(): never {
    const hint = didYouMean(this.name.replace(/^.*\./, ''), this.known())
    throw templateError({
      code: 'unknown-variable',
      message: `"${this.name}" is not defined.`,
      fix: `${hint}Declare it, give it a default, or put the text between {% raw %} and {% endraw %}.`,
    })
  }
}

export function defined(value: Value): Value {
  return value instanceof Unset && !value.quiet ? value.fail() : value
}

/** What holds items in order and is not a list: `tuple`, `range`, `generator`, `dict_keys` and the like. */
export class Sequence extends Array<Value> {
  kind = 'tuple'
  /** The names of a named tuple's items. */
  fields?: string[]

  static override get [Symbol.species](): ArrayConstructor {
    return Array
  }
}

export function sequence(kind: string, items: Iterable<Value>): Sequence {
  const made = new Sequence()
  made.kind = kind
  for (const item of items) made.push(item)
  return made
}

export const tuple = (items: Iterable<Value>): Sequence => sequence('tuple', items)

/** An object with attributes, such as a namespace. */
export class Instance {
  constructor(
    readonly kind: string,
    readonly attributes: Map<string, Value>,
  ) {}
}

function hashOf(key: Value): string {
  if (typeof key === 'string') return `s${key}`
  if (isNumeric(key)) return `n${typeof key === 'boolean' ? Number(key) : key}`
  if (key === null) return 'None'
  if (key instanceof Sequence && key.kind === 'tuple') return `(${key.map(hashOf).map(withLength).join('')})`
  return fail(`a key cannot be of the type ${typeOf(defined(key))}`)
}

const withLength = (text: string): string => `${text.length}:${text}`

export class Dict {
  private readonly pairs = new Map<string, [Value, Value]>()

  constructor(
    entries: Iterable<readonly [Value, Value]> = [],
    readonly kind: 'dict' | 'OrderedDict' = 'dict',
  ) {
    for (const [key, value] of entries) this.set(key, value)
  }

  get size(): number {
    return this.pairs.size
  }

  get(key: Value): Value | undefined {
    return this.pairs.get(hashOf(key))?.[1]
  }

  set(key: Value, value: Value): void {
    const hash = hashOf(key)
    this.pairs.set(hash, [this.pairs.get(hash)?.[0] ?? key, value])
  }

  delete(key: Value): void {
    this.pairs.delete(hashOf(key))
  }

  entries(): [Value, Value][] {
    return [...this.pairs.values()]
  }

  keys(): Value[] {
    return this.entries().map(([key]) => key)
  }
}

export function isNumeric(value: Value | undefined): value is bigint | number | boolean {
  return typeof value === 'bigint' || typeof value === 'number' || typeof value === 'boolean'
}

export function typeOf(value: Value): string {
  if (value === null) return 'NoneType'
  if (value instanceof Sequence || value instanceof Dict || value instanceof Instance) return value.kind
  if (Array.isArray(value)) return 'list'
  const names: Record<string, string> = {
    string: 'str',
    bigint: 'int',
    number: 'float',
    boolean: 'bool',
    object: 'Undefined',
  }
  return names[typeof value] ?? 'function'
}

export function truthy(value: Value | undefined): boolean {
  if (value instanceof Unset) return value.quiet ? false : value.fail()
  if (Array.isArray(value)) return value.length > 0 || typeOf(value) === 'generator'
  return value instanceof Dict ? value.size > 0 : Boolean(value) || Number.isNaN(value)
}

export function charactersOf(text: string): string[] {
  if (text.length > MOST_CHARACTERS_LISTED) throw new RangeError('Too many characters')
  return [...text]
}

export function itemsOf(value: Value): Value[] {
  if (Array.isArray(value)) return value
  if (typeof value === 'string') return charactersOf(value)
  if (value instanceof Dict) return value.keys()
  return defined(value) instanceof Unset ? [] : fail(`the type ${typeOf(value)} has no items to go through`)
}

export function lengthOf(value: Value): number {
  if (typeof value === 'string' && !/[\uD800-\uDBFF]/.test(value)) return value.length
  return itemsOf(value).length
}

export function expected(kind: string, value: Value | undefined): never {
  return fail(value === undefined ? `${kind} is missing` : `expected ${kind}, got ${typeOf(defined(value))}`)
}

export const given = (value: Value | undefined): Value => (value === undefined ? expected('an argument', value) : value)
export const asText = (value: Value | undefined): string =>
  typeof value === 'string' ? value : expected('a text', value)
export const asFloat = (value: Value | undefined): number =>
  isNumeric(value) ? Number(value) : expected('a number', value)

export function asInteger(value: Value | undefined): number {
  return typeof value === 'bigint' || typeof value === 'boolean' ? Number(value) : expected('a whole number', value)
}

export function fromPlain(value: Plain | undefined, kind: Dict['kind'] = 'dict'): Value {
  if (typeof value === 'number') return Number.isInteger(value) ? BigInt(value) : value
  if (typeof value !== 'object' || value === null) return value ?? null
  if (Array.isArray(value)) return value.map((item) => fromPlain(item, kind))
  return new Dict(
    Object.entries(value).map(([key, item]) => [key, fromPlain(item, kind)]),
    kind,
  )
}
