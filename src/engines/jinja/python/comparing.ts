import {asText, defined, Dict, fail, isNumeric, itemsOf, typeOf, Unset, type Value} from './values.js'

export function equals(left: Value, right: Value): boolean {
  if (defined(left) === defined(right)) return true
  if (isNumeric(left) && isNumeric(right)) return left <= right && left >= right
  if (Array.isArray(left) && Array.isArray(right)) {
    const alike = typeOf(left) === typeOf(right) && left.length === right.length
    return alike && left.every((item, at) => equals(item, right[at] ?? null))
  }
  if (left instanceof Dict && right instanceof Dict) {
    const shared = ([key, item]: [Value, Value]): boolean => {
      const other = right.get(key)
      return other !== undefined && equals(item, other)
    }
    return left.size === right.size && left.entries().every(shared)
  }
  return left instanceof Unset && right instanceof Unset
}

export function compare(left: Value, right: Value): number {
  if (isNumeric(left) && isNumeric(right)) return left < right ? -1 : left > right ? 1 : 0
  // UTF-8 sorts by code point, as Python does; JavaScript's own order does not.
  if (typeof left === 'string' && typeof right === 'string')
    return Buffer.compare(Buffer.from(left), Buffer.from(right))
  if (Array.isArray(left) && Array.isArray(right) && typeOf(left) === typeOf(right)) {
    const at = left.findIndex((item, index) => index >= right.length || !equals(item, right[index] ?? null))
    return at === -1 || at >= right.length ? left.length - right.length : compare(left[at] ?? null, right[at] ?? null)
  }
  return fail(`${typeOf(defined(left))} and ${typeOf(defined(right))} cannot be put in order`)
}

export function contains(container: Value, item: Value): boolean {
  if (typeof container === 'string') return container.includes(asText(item))
  if (container instanceof Dict) return container.get(item) !== undefined
  return itemsOf(container).some((member) => equals(member, item))
}

export const COMPARISONS = {
  '==': equals,
  '!=': (left, right) => !equals(left, right),
  '<': (left, right) => compare(left, right) < 0,
  '<=': (left, right) => compare(left, right) <= 0,
  '>': (left, right) => compare(left, right) > 0,
  '>=': (left, right) => compare(left, right) >= 0,
  in: (left, right) => contains(right, left),
  'not in': (left, right) => !contains(right, left),
} satisfies Record<string, (left: Value, right: Value) => boolean>

export type Comparison = keyof typeof COMPARISONS

export function sorted(items: Value[], key: (item: Value) => Value, reverse: boolean): Value[] {
  return items
    .map((item) => ({item, key: key(item)}))
    .sort((a, b) => (reverse ? compare(b.key, a.key) : compare(a.key, b.key)))
    .map(({item}) => item)
}
