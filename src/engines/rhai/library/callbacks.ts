import {itemPlace} from '../places.js'
import {spanOf} from '../positions.js'
import type {FnPtr, RhaiValue} from '../values.js'
import {replaceItems} from './arrays.js'
import type {Call, Package} from './native.js'

type Items = RhaiValue[]

/** A function may take the item as an argument or as `this`, and may take the index last. */
function visit(call: Call, items: Items, index: number, pointer: FnPtr, before: Items = []): Promise<RhaiValue> {
  const self = itemPlace({value: items}, items, index)
  const arities = call.arities(pointer).map((arity) => arity - before.length)
  if (arities.includes(0) && !arities.includes(1)) return call.invoke(pointer, before, self)
  const args = [...before, call.budget.copy(self.value)]
  return call.invoke(pointer, arities.includes(2) && !arities.includes(1) ? [...args, BigInt(index)] : args)
}

async function map(call: Call, items: Items, pointer: FnPtr): Promise<Items> {
  const results: Items = []
  for (const index of items.keys()) results.push(await visit(call, items, index, pointer))
  return results
}

async function search(
  call: Call,
  items: Items,
  pointer: FnPtr,
  from = 0n,
  isHit = (result: RhaiValue): boolean => result === true,
): Promise<{index: number; result: RhaiValue} | undefined> {
  for (let [index] = spanOf(items.length, from); index < items.length; index++) {
    const result = await visit(call, items, index, pointer)
    if (isHit(result)) return {index, result}
  }
  return undefined
}

async function removeWhere(call: Call, items: Items, pointer: FnPtr, verdict: boolean): Promise<Items> {
  const goes = (await map(call, items, pointer)).map((result) => (result === true) === verdict)
  const kept = items.filter((_, index) => !goes[index])
  return replaceItems(call, items, [0, items.length], kept).filter((_, index) => goes[index])
}

async function reduce(call: Call, items: Items, pointer: FnPtr, start: RhaiValue, order: number[]): Promise<RhaiValue> {
  let result = start
  for (const index of order) result = await visit(call, items, index, pointer, [result])
  return result
}

/** A merge sort, since `Array.sort` cannot wait for a script's function. */
async function sorted(call: Call, items: Items, pointer: FnPtr): Promise<Items> {
  if (items.length < 2) return items
  const middle = items.length >> 1
  const left = (await sorted(call, items.slice(0, middle), pointer)).reverse()
  const right = (await sorted(call, items.slice(middle), pointer)).reverse()
  const merged: Items = []
  while (left.length > 0 && right.length > 0) {
    const order = await call.invoke(pointer, call.budget.copy([right.at(-1) ?? null, left.at(-1) ?? null]))
    merged.push((order === true || (typeof order === 'bigint' && order < 0n) ? right : left).pop() ?? null)
  }
  return merged.concat(left.reverse(), right.reverse())
}

export const CALLBACKS: Package = {
  'map array callback': map,
  '!for_each array Fn': async (call, items: Items, pointer: FnPtr) => {
    const wantsIndex = call.arities(pointer).includes(1)
    for (const index of items.keys())
      await call.invoke(pointer, wantsIndex ? [BigInt(index)] : [], itemPlace(call.receiver, items, index))
  },
  'filter array callback': async (call, items: Items, pointer: FnPtr) => {
    const results = await map(call, items, pointer)
    return items.filter((_, index) => results[index] === true)
  },
  'index_of array Fn i64?': async (call, items: Items, pointer: FnPtr, from?: bigint) =>
    BigInt((await search(call, items, pointer, from))?.index ?? -1),
  'find array Fn i64?': async (call, items: Items, pointer: FnPtr, from?: bigint) =>
    items[(await search(call, items, pointer, from))?.index ?? -1],
  'find_map array Fn i64?': async (call, items: Items, pointer: FnPtr, from?: bigint) =>
    (await search(call, items, pointer, from, (result) => result !== null))?.result,
  'some array callback': async (call, items: Items, pointer: FnPtr) => Boolean(await search(call, items, pointer)),
  'all array callback': async (call, items: Items, pointer: FnPtr) =>
    !(await search(call, items, pointer, 0n, (result) => result !== true)),
  'reduce array callback any?': (call, items: Items, pointer: FnPtr, start: RhaiValue = null) =>
    reduce(call, items, pointer, start, [...items.keys()]),
  'reduce_rev array callback any?': (call, items: Items, pointer: FnPtr, start: RhaiValue = null) =>
    reduce(call, items, pointer, start, [...items.keys()].reverse()),
  'zip array array Fn': (call, items: Items, others: Items, pointer: FnPtr) =>
    zip(call, call.budget.copy(items.slice(0, others.length)), others, pointer),
  '!drain array callback': (call, items: Items, pointer: FnPtr) => removeWhere(call, items, pointer, true),
  '!retain array callback': (call, items: Items, pointer: FnPtr) => removeWhere(call, items, pointer, false),
  '!dedup array callback': async (call, items: Items, pointer: FnPtr) => {
    const kept = items.slice(0, 1)
    for (const item of items.slice(1))
      if ((await call.invoke(pointer, call.budget.copy([kept.at(-1) ?? null, item]))) !== true) kept.push(item)
    replaceItems(call, items, [0, items.length], kept)
  },
  '!sort|sort_by array callback': async (call, items: Items, pointer: FnPtr) => {
    const result = await sorted(call, [...items], pointer)
    replaceItems(call, items, [0, items.length], result)
  },
  'order|order_by array Fn': sorted,
}

async function zip(call: Call, items: Items, others: Items, pointer: FnPtr): Promise<Items> {
  const results: Items = []
  for (const [index, item] of items.entries()) results.push(await visit(call, others, index, pointer, [item]))
  return results
}
