import type {Span} from '../characters.js'
import {Fault} from '../errors.js'
import {compare, equals} from '../operators.js'
import {positionOf, spanOf} from '../positions.js'
import {type Range, type RhaiValue, typeOfRhai} from '../values.js'
import type {Call, Package} from './native.js'

type Items = RhaiValue[]

/** Not `splice`, whose spread of a long array would overflow the stack. */
export function replaceItems({budget}: Call, items: Items, [start, end]: Span, added: Items = []): Items {
  budget.items(added.length + (items.length - start) / 16)
  const tail = items.splice(end)
  const removed = items.splice(start)
  for (const item of added.concat(tail)) items.push(item)
  return removed
}

function retain(call: Call, items: Items, from: bigint | Range, count?: bigint): Items {
  const [start, end] = spanOf(items.length, from, count)
  if (start === end) return []
  const tail = items.splice(end)
  return replaceItems(call, items, [0, start]).concat(tail)
}

function sort({budget}: Call, items: Items, direction: 1 | -1): Items {
  const types = new Set(items.map(typeOfRhai))
  if (types.size > 1 || (items.length > 1 && (types.has('array') || types.has('map'))))
    throw new Fault(
      'FunctionNotFound',
      'These items have no order of their own.',
      'Give sort a function that compares.',
    )
  budget.weigh(items)
  return items.sort((one, other) => {
    budget.spend(typeof one === 'string' ? 1 + one.length / 512 : 1)
    return direction * compare(one, other)
  })
}

function indexOf({budget}: Call, items: Items, sought: RhaiValue, from: bigint = 0n): bigint {
  for (let [index] = spanOf(items.length, from); index < items.length; index++)
    if (equals(items[index] ?? null, sought, budget)) return BigInt(index)
  return -1n
}

const extract = (_: Call, items: Items, from: bigint | Range, count?: bigint): Items =>
  items.slice(...spanOf(items.length, from, count))

const drain = (call: Call, items: Items, from: bigint | Range, count?: bigint): Items =>
  replaceItems(call, items, spanOf(items.length, from, count))

export const ARRAYS: Package = {
  'len|.len array': (_, items: Items) => BigInt(items.length),
  'is_empty|.is_empty array': (_, items: Items) => items.length === 0,
  'get array i64': (_, items: Items, index: bigint) => items.at(Number(index)),
  '!set array i64 any': (_, items: Items, index: bigint, value: RhaiValue) => {
    const position = positionOf(items.length, index)
    if (position !== undefined) items[position] = value
  },
  '!push array any': (_, items: Items, value: RhaiValue) => void items.push(value),
  '!append array array': (call, items: Items, added: Items) =>
    void replaceItems(call, items, [items.length, items.length], added),
  '!insert array i64 any': (call, items: Items, index: bigint, value: RhaiValue) =>
    void replaceItems(call, items, spanOf(items.length, index, 0n), [value]),
  '!pad array i64 any': ({budget}, items: Items, length: bigint, value: RhaiValue) => {
    budget.items(Math.max(0, Number(length) - items.length))
    while (items.length < length) items.push(budget.copy(value))
  },
  '!pop array': (_, items: Items) => items.pop(),
  '!shift array': (call, items: Items) => drain(call, items, 0n, 1n)[0],
  '!remove array i64': (call, items: Items, index: bigint) =>
    positionOf(items.length, index) === undefined ? null : drain(call, items, index, 1n)[0],
  '!clear array': (_, items: Items) => void items.splice(0),
  '!truncate array i64': (_, items: Items, length: bigint) => void items.splice(Math.max(0, Number(length))),
  '!chop array i64': (call, items: Items, length: bigint) => void drain(call, items, 0n, BigInt(items.length) - length),
  '!reverse array': ({budget}, items: Items) => budget.spend(items.reverse().length / 16),
  '!splice array span array': (call, items: Items, range: Range, added: Items) =>
    void replaceItems(call, items, spanOf(items.length, range), added),
  '!splice array i64 i64 array': (call, items: Items, from: bigint, count: bigint, added: Items) =>
    void replaceItems(call, items, spanOf(items.length, from, count), added),
  'extract array span': extract,
  'extract array i64 i64?': extract,
  '!split array i64': drain,
  '!drain array span': drain,
  '!drain array i64 i64': drain,
  '!retain array span': retain,
  '!retain array i64 i64': retain,
  'contains array any': (call, items: Items, sought: RhaiValue) => indexOf(call, items, sought) >= 0n,
  'index_of array any i64?': indexOf,
  '!dedup array': (call, items: Items) => {
    const kept = items.filter((item, index) => index === 0 || !equals(items[index - 1] ?? null, item, call.budget))
    replaceItems(call, items, [0, items.length], kept)
  },
  '!sort array': (call, items: Items) => void sort(call, items, 1),
  '!sort_desc array': (call, items: Items) => void sort(call, items, -1),
  'order array': (call, items: Items) => sort(call, [...items], 1),
  'order_desc array': (call, items: Items) => sort(call, [...items], -1),
}
