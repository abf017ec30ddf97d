import type {Call, Filter} from './call.js'
import {charactersOf, join} from './text-filters.js'
import {
  asCount,
  asList,
  asNumber,
  asText,
  byBytes,
  type Datum,
  fail,
  isSame,
  isTruthy,
  kindOf,
  memberAt,
  mismatch,
  print,
  tableOf,
  toJson,
} from './values.js'

function attributeOf(item: Datum, {arg}: Call, fallback?: string): Datum {
  const attribute = asText(arg('attribute', fallback))
  return memberAt(item, attribute === '' ? [] : attribute.split('.')) ?? null
}

function compare(left: Datum, right: Datum): number {
  if (kindOf(left) !== kindOf(right)) fail(`${kindOf(left)} and ${kindOf(right)} cannot be sorted together`)
  if (typeof left === 'string') return byBytes(left, asText(right))
  if (Array.isArray(left)) return left.length - asList(right).length
  return typeof left === 'boolean' ? Number(left) - Number(right) : asNumber(left) - asNumber(right)
}

export const LIST_FILTERS: Record<string, Filter> = {
  first: (input) => asList(input)[0] ?? '',
  last: (input) => asList(input).at(-1) ?? '',
  nth: (input, {arg}) => asList(input)[asCount(arg('n'))] ?? '',
  join: (input, call) => join(asList(input).map(print), asText(call.arg('sep', '')), call),
  concat: (input, {arg}) => asList(input).concat(arg('with')),
  slice: (input, {arg}) => asList(input).slice(asNumber(arg('start', 0)), asNumber(arg('end', Infinity))),
  sort: (input, call) => asList(input).toSorted((a, b) => compare(attributeOf(a, call, ''), attributeOf(b, call, ''))),
  map: (input, call) =>
    asList(input)
      .map((item) => attributeOf(item, call))
      .filter((it) => it !== null),
  filter(input, call) {
    const wanted = call.arg('value', null)
    const isWanted = (found: Datum): boolean => (wanted === null ? found !== null : isSame(found, wanted))
    return asList(input).filter((item) => isWanted(attributeOf(item, call)))
  },
  unique(input, call) {
    const seen = new Set<string>()
    return asList(input).filter((item) => {
      const key = toJson(attributeOf(item, call, ''))
      const folded = isTruthy(call.arg('case_sensitive', false)) ? key : key.toLowerCase()
      return key !== 'null' && !seen.has(folded) && seen.add(folded)
    })
  },
  group_by(input, call) {
    const groups = new Map<string, Datum[]>()
    for (const item of asList(input)) {
      const found = attributeOf(item, call)
      const key = typeof found === 'string' ? found : toJson(found)
      if (found !== null && !groups.get(key)?.push(item)) groups.set(key, [item])
    }
    return tableOf(groups)
  },
  length(input, call) {
    if (input instanceof Map) return BigInt(input.size)
    return BigInt((typeof input === 'string' ? charactersOf(input, call) : asList(input)).length)
  },
  reverse: (input, call) =>
    typeof input === 'string' ? charactersOf(input, call).reverse().join('') : asList(input).toReversed(),
  get(input, {arg}) {
    const key = asText(arg('key'))
    const table = input instanceof Map ? input : mismatch('an object', input)
    return table.get(key) ?? arg('default', null) ?? fail(`the object has no key "${key}"`)
  },
}
