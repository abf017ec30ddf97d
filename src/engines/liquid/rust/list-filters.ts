import {type Filter, filter} from './filter.js'
import {join} from './text-filters.js'
import {fail} from '../../render-failure.js'
import {
  compare,
  type Datum,
  equals,
  isEmpty,
  isScalar,
  isTruthy,
  print,
  sizeOf,
  type Table,
  wholeNumber,
} from './values.js'

const isTable = (value: Datum): value is Table => value instanceof Map
const list = (value: Datum): Datum[] => (Array.isArray(value) ? value : fail('a list is expected'))
const sequence = (value: Datum): Datum[] => (Array.isArray(value) ? value : value === null ? [] : [value])

/** The item itself, or its `property` when one is named. */
function keyOf(item: Datum, property: Datum | undefined): Datum {
  if (property === undefined) return item
  return isTable(item) ? (item.get(print(property)) ?? null) : fail('a list of tables is expected')
}

function sorter(normalize: (key: Datum) => Datum): Filter {
  return filter(0, 1, (input, [property], {budget}) =>
    sequence(input)
      .map((item): {item: Datum; key: Datum} => ({item, key: keyOf(item, property)}))
      .sort(({key: a}, {key: b}) => {
        budget.step()
        return a === null || b === null
          ? Number(a === null) - Number(b === null)
          : compare(normalize(a), normalize(b)) || 0
      })
      .map(({item}) => item),
  )
}

function edge(index: 0 | -1): Filter {
  return filter(0, 0, (input) => {
    if (!isScalar(input)) return list(input).at(index) ?? null
    const text = print(input)
    return [...(index === 0 ? text.slice(0, 2) : text.slice(-2))].at(index) ?? ''
  })
}

const where = filter(1, 2, (input, [property = null, wanted]) => {
  const items = isTable(input) ? [input] : list(input)
  if (!items.every(isTable)) return null
  return items.filter((item) => {
    const value = item.get(print(property))
    return value !== undefined && (wanted === undefined ? isTruthy(value) : equals(wanted, value))
  })
})

const uniq = filter(0, 0, (input, _, {budget}) => {
  const kept: Datum[] = []
  for (const item of list(input)) {
    budget.step(kept.length)
    if (!kept.some((other) => equals(other, item))) kept.push(item)
  }
  return kept
})

/** On a text it counts back from the size in bytes, but takes characters. */
const slice = filter(1, 2, (input, [offset = null, count = 1n], {budget}) => {
  const [given, length] = [wholeNumber(offset), wholeNumber(count)]
  if (length < 1) fail('"slice" needs a length of 1 or more')
  const size = sizeOf(Array.isArray(input) ? input : print(input))
  budget.checkItems(size)
  const start = given < 0 ? given + size : given
  const cut = <T>(items: T[]): T[] => (start < 0 ? [] : items.slice(start, start + length))
  return Array.isArray(input) ? cut(input) : cut([...print(input)]).join('')
})

export const LIST_FILTERS: Record<string, Filter> = {
  compact: filter(0, 1, (input, [property]) => list(input).filter((item) => keyOf(item, property) !== null)),
  concat: filter(1, 1, (input, [more = null]) => list(input).concat(list(more))),
  default: filter(1, 1, (input, [fallback = null]) => (input === false || isEmpty(input) ? fallback : input)),
  first: edge(0),
  last: edge(-1),
  join: filter(0, 1, (input, [separator = ' '], {budget}) => join(list(input).map(print), print(separator), budget)),
  map: filter(1, 1, (input, [property = null]) =>
    list(input)
      .map((item) => (isTable(item) ? item.get(print(property)) : undefined))
      .filter((value) => value !== undefined),
  ),
  reverse: filter(0, 0, (input) => list(input).toReversed()),
  size: filter(0, 0, (input) => BigInt(sizeOf(input))),
  slice,
  sort: sorter((key) => key),
  sort_natural: sorter((key) => print(key).toLowerCase()),
  uniq,
  where,
}
