import {entryPlace} from '../places.js'
import {type FnPtr, type RhaiMap, type RhaiValue, sortedEntries} from '../values.js'
import type {Call, Package} from './native.js'

function entries({budget}: Call, map: RhaiMap): [string, RhaiValue][] {
  budget.weigh([...map.keys()])
  return sortedEntries(map)
}

/** The function takes the key, and the value as an argument or as `this`. */
async function mapValues(call: Call, map: RhaiMap, pointer: FnPtr): Promise<RhaiMap> {
  const results: RhaiMap = new Map()
  const takesThis = call.arities(pointer).includes(1)
  for (const [key, value] of entries(call, map)) {
    const self = takesThis ? entryPlace({value: map}, map, key) : undefined
    results.set(key, await call.invoke(pointer, self ? [key] : [key, call.budget.copy(value)], self))
  }
  return results
}

async function select(call: Call, map: RhaiMap, pointer: FnPtr, verdict = true): Promise<RhaiMap> {
  const results = await mapValues(call, map, pointer)
  return new Map([...map].filter(([key]) => (results.get(key) === true) === verdict))
}

function removeAll(map: RhaiMap, removed: RhaiMap): RhaiMap {
  for (const key of removed.keys()) map.delete(key)
  return removed
}

export const MAPS: Package = {
  'len map': (_, map: RhaiMap) => BigInt(map.size),
  'is_empty map': (_, map: RhaiMap) => map.size === 0,
  'contains map string': (_, map: RhaiMap, key: string) => map.has(key),
  'get map string': (_, map: RhaiMap, key: string) => map.get(key),
  '!set map string any': (_, map: RhaiMap, key: string, value: RhaiValue) => void map.set(key, value),
  '!clear map': (_, map: RhaiMap) => map.clear(),
  '!remove map string': (_, map: RhaiMap, key: string) => {
    const value = map.get(key)
    map.delete(key)
    return value
  },
  '!mixin map map': (_, map: RhaiMap, other: RhaiMap) => other.forEach((value, key) => map.set(key, value)),
  '!fill_with map map': (_, map: RhaiMap, other: RhaiMap) =>
    other.forEach((value, key) => map.has(key) || map.set(key, value)),
  'keys map': (call, map: RhaiMap) => entries(call, map).map(([key]) => key),
  'values map': (call, map: RhaiMap) => entries(call, map).map(([, value]) => value),
  'map map Fn': mapValues,
  'filter map Fn': select,
  '!drain map Fn': async (call, map: RhaiMap, pointer: FnPtr) => removeAll(map, await select(call, map, pointer)),
  '!retain map Fn': async (call, map: RhaiMap, pointer: FnPtr) =>
    removeAll(map, await select(call, map, pointer, false)),
}
