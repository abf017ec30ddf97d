import {calculate} from '../python/arithmetic.js'
import {bare, type Call, type Table} from '../python/call.js'
import {equals, sorted} from '../python/comparing.js'
import {attributeOf, memberOf} from '../python/members.js'
import {str} from '../python/printing.js'
import {reversed} from '../python/text-methods.js'
import {
  asInteger,
  asText,
  Dict,
  expected,
  fail,
  given,
  itemsOf,
  lengthOf,
  sequence,
  truthy,
  tuple,
  Unset,
  type Value,
} from '../python/values.js'
import {findBuiltin, type Library} from './evaluate.js'

type Filter = Table<Value>[string]
type Getter = (item: Value) => Value

const generator = (items: Value[]): Value => sequence('generator', items)
const itemsIfAny = (value: Value): Value[] => (truthy(value) ? itemsOf(value) : [])
const orUnset = (item: Value | undefined, name: string): Value => (item === undefined ? new Unset(name) : item)

/** Follows a path such as `author.names.0` from each item. */
function getter(path: Value = null, fallback: Value = null): Getter {
  const keys =
    typeof path === 'string'
      ? path.split('.').map((key) => (/^\d+$/.test(key) ? BigInt(key) : key))
      : path === null
        ? []
        : [path]
  return (item) =>
    keys.reduce<Value>((owner, key) => {
      const member = memberOf(owner, key, 'item')
      return member instanceof Unset && fallback !== null ? fallback : member
    }, item)
}

function sortKey(caseSensitive: Value | undefined, get: Getter): Getter {
  return (item) => {
    const key = get(item)
    return typeof key === 'string' && !truthy(caseSensitive) ? key.toLowerCase() : key
  }
}

const extreme =
  (largest: boolean): Filter =>
  (value, call) => {
    const [caseSensitive, attribute] = call.take('case_sensitive', 'attribute')
    return orUnset(
      sorted(itemsOf(value), sortKey(caseSensitive, getter(attribute)), largest)[0],
      `the ${call.name} of nothing`,
    )
  }

const asDict = (value: Value): Dict => (value instanceof Dict ? value : expected('a dict', value))

const fallBack: Filter = (value, call) => {
  const [fallback = '', boolean] = call.take('default_value', 'boolean')
  return value instanceof Unset || (truthy(boolean) && !truthy(value)) ? fallback : value
}

function partCount(value: Value | undefined, call: Call): number {
  const count = asInteger(value)
  call.budget.step(Math.max(0, count))
  return count > 0 ? count : fail(`${call.name} takes a number above zero`)
}

export const LIST_FILTERS: Table<Value> = {
  default: fallBack,
  d: fallBack,
  length: bare((value) => BigInt(lengthOf(value))),
  count: bare((value) => BigInt(lengthOf(value))),
  list: bare((value) => [...itemsOf(value)]),
  first: bare((value) => orUnset(itemsOf(value)[0], 'the first item of nothing')),
  last: bare((value) => orUnset(itemsOf(value).at(-1), 'the last item of nothing')),
  reverse: bare((value) => (typeof value === 'string' ? reversed(value) : generator(itemsOf(value).toReversed()))),
  items: bare((value) => generator(value instanceof Unset ? [] : asDict(value).entries().map(tuple))),
  min: extreme(false),
  max: extreme(true),
  attr(value, call) {
    const name = asText(call.take('name')[0])
    return orUnset(attributeOf(value, name), name)
  },
  join(value, call) {
    const [separator = '', attribute] = call.take('d', 'attribute')
    return call.join(itemsOf(value).map(getter(attribute)).map(str), str(separator))
  },
  sum(value, call) {
    const [attribute, start = 0n] = call.take('attribute', 'start')
    return itemsOf(value)
      .map(getter(attribute))
      .reduce((sum, item) => calculate('+', sum, item, call), start)
  },
  sort(value, call) {
    const [reverse, caseSensitive, attribute] = call.take('reverse', 'case_sensitive', 'attribute')
    const keys = (typeof attribute === 'string' ? attribute.split(',') : [attribute]).map((path) =>
      sortKey(caseSensitive, getter(path)),
    )
    return sorted(itemsOf(value), (item) => keys.map((key) => key(item)), truthy(reverse))
  },
  dictsort(value, call) {
    const [caseSensitive, by = 'key', reverse] = call.take('case_sensitive', 'by', 'reverse')
    if (by !== 'key' && by !== 'value') fail('dictsort sorts by "key" or "value"')
    return sorted(
      asDict(value).entries().map(tuple),
      sortKey(caseSensitive, getter(by === 'key' ? 0n : 1n)),
      truthy(reverse),
    )
  },
  unique(value, call) {
    const [caseSensitive, attribute] = call.take('case_sensitive', 'attribute')
    const [key, seen] = [sortKey(caseSensitive, getter(attribute)), new Dict()]
    for (const item of itemsOf(value)) if (seen.get(key(item)) === undefined) seen.set(key(item), item)
    return generator(seen.entries().map(([, item]) => item))
  },
  groupby(value, call) {
    const [attribute, fallback, caseSensitive] = call.take('attribute', 'default', 'case_sensitive')
    const get = getter(given(attribute), fallback)
    const key = sortKey(caseSensitive, get)
    const groups: {first: Value; members: Value[]}[] = []
    for (const item of sorted(itemsOf(value), key, false)) {
      const group = groups.at(-1)
      if (group && equals(key(group.first), key(item))) group.members.push(item)
      else groups.push({first: item, members: [item]})
    }
    return groups.map(({first, members}) => Object.assign(tuple([get(first), members]), {fields: ['grouper', 'list']}))
  },
  batch(value, call) {
    const [count, filler = null] = call.take('linecount', 'fill_with')
    const [items, size] = [itemsOf(value), partCount(count, call)]
    const rows = Array.from({length: Math.ceil(items.length / size)}, (_, row) =>
      items.slice(row * size, (row + 1) * size),
    )
    const last = rows.at(-1)
    while (filler !== null && last && last.length < size) last.push(filler)
    return generator(rows)
  },
  slice(value, call) {
    const [count, filler = null] = call.take('slices', 'fill_with')
    const [items, length] = [itemsOf(value), partCount(count, call)]
    const longer = items.length % length
    const start = (column: number): number => column * Math.floor(items.length / length) + Math.min(column, longer)
    const columnAt = (_: unknown, at: number): Value[] => [
      ...items.slice(start(at), start(at + 1)),
      ...(filler !== null && at >= longer ? [filler] : []),
    ]
    return generator(Array.from({length}, columnAt))
  },
}

/** The filters that take the name of another filter or of a test. */
export function higherFilters(library: Library): Table<Value> {
  const named = (kind: 'filter' | 'test', [name, ...rest]: Value[], call: Call): Getter => {
    const builtin = findBuiltin(library, kind, asText(name))
    return (item) => {
      const result = builtin(item, call.to(asText(name), rest, call.named))
      if (typeof result === 'string' || Array.isArray(result)) call.budget.build(result.length)
      return result
    }
  }
  const selector =
    (keep: boolean, byAttribute: boolean): Filter =>
    (value, call) => {
      const get = getter(byAttribute ? given(call.positional[0]) : null)
      const test = call.positional.slice(byAttribute ? 1 : 0)
      const passes = test.length > 0 ? named('test', test, call) : truthy
      return generator(itemsIfAny(value).filter((item) => passes(get(item)) === keep))
    }
  return {
    select: selector(true, false),
    reject: selector(false, false),
    selectattr: selector(true, true),
    rejectattr: selector(false, true),
    map(value, call) {
      const byAttribute = call.positional.length === 0 && call.named.has('attribute')
      const change = byAttribute ? getter(...call.take('attribute', 'default')) : named('filter', call.positional, call)
      return generator(itemsIfAny(value).map(change))
    },
  }
}
