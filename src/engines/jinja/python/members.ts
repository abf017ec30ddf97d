import {sameKind} from './arithmetic.js'
import {bare, type Call, lookUp, type Table} from './call.js'
import {contains, equals, sorted} from './comparing.js'
import {repr, str} from './printing.js'
import {TEXT_METHODS} from './text-methods.js'
import {
  asInteger,
  type Callable,
  Dict,
  fail,
  given,
  Instance,
  itemsOf,
  refuse,
  Sequence,
  sequence,
  truthy,
  tuple,
  typeOf,
  Unset,
  type Value,
} from './values.js'

const TEXT_METHODS_LEFT_OUT = ['encode', 'expandtabs', 'maketrans', 'translate']

function indexOf(list: Value[], call: Call): number {
  const wanted = given(call.take('value')[0])
  const at = list.findIndex((item) => equals(item, wanted))
  return at === -1 ? fail(`${repr(wanted)} is not in the list`) : at
}

/** Python's methods that change their object give None. */
const changing =
  <Self>(change: (self: Self, call: Call) => unknown) =>
  (self: Self, call: Call): null => {
    change(self, call)
    return null
  }

const TUPLE_METHODS: Table<Value[]> = {
  index: (list, call) => BigInt(indexOf(list, call)),
  count: (list, call) => BigInt(list.filter((item) => equals(item, given(call.take('value')[0]))).length),
  __len__: bare((list) => BigInt(list.length)),
  __contains__: (list, call) => contains(list, given(call.take('key')[0])),
}

const LIST_METHODS: Table<Value[]> = {
  ...TUPLE_METHODS,
  copy: bare((list) => [...list]),
  append: changing((list, call) => list.push(given(call.take('object')[0]))),
  extend: changing((list, call) => {
    const added = [...itemsOf(given(call.take('iterable')[0]))]
    call.budget.step(added.length)
    for (const item of added) list.push(item)
  }),
  insert: changing((list, call) => {
    const [at, item] = call.take('index', 'object')
    list.splice(asInteger(at), 0, given(item))
  }),
  remove: changing((list, call) => list.splice(indexOf(list, call), 1)),
  clear: changing((list) => list.splice(0)),
  reverse: changing((list) => list.reverse()),
  sort: changing((list, call) => {
    const [reverse] = call.take('reverse')
    for (const [at, item] of sorted(list, (own) => own, truthy(reverse)).entries()) list[at] = item
  }),
  pop(list, call) {
    const at = asInteger(call.take('index')[0] ?? -1n)
    return list.at(at) === undefined ? fail('the list has no such item to pop') : (list.splice(at, 1)[0] ?? null)
  },
}

/** What `dict(...)` makes of its arguments. */
export function dictFrom(call: Call): Dict {
  const [source = []] = call.positional
  const pair = (item: Value): [Value, Value] => {
    const [key, value, ...more] = itemsOf(item)
    return key === undefined || value === undefined || more.length > 0 ? fail('expected pairs') : [key, value]
  }
  const entries = source instanceof Dict ? source.entries() : itemsOf(source).map(pair)
  call.budget.step(entries.length)
  return new Dict([...entries, ...call.named])
}

const view = (dict: Dict, name: string, items: Value[]): Value =>
  sequence(`${dict.kind === 'dict' ? 'dict' : 'odict'}_${name}`, items)

function valueOr(dict: Dict, call: Call, missing: (key: Value) => Value = () => null): [key: Value, value: Value] {
  const [key, fallback] = call.take('key', 'default')
  const found = [dict.get(given(key)), fallback].find((value) => value !== undefined)
  return [given(key), found === undefined ? missing(given(key)) : found]
}

const setItem = changing<Dict>((dict, call) => dict.set(...(call.take('key', 'value').map(given) as [Value, Value])))

const DICT_METHODS: Table<Dict> = {
  keys: bare((dict) => view(dict, 'keys', dict.keys())),
  values: bare((dict) =>
    view(
      dict,
      'values',
      dict.entries().map(([, value]) => value),
    ),
  ),
  items: bare((dict) => view(dict, 'items', dict.entries().map(tuple))),
  copy: bare((dict) => new Dict(dict.entries(), dict.kind)),
  get: (dict, call) => valueOr(dict, call)[1],
  update: changing((dict, call) => {
    for (const [key, value] of dictFrom(call).entries()) dict.set(key, value)
  }),
  setdefault(dict, call) {
    const [key, value] = valueOr(dict, call)
    dict.set(key, value)
    return value
  },
  pop(dict, call) {
    const [key, value] = valueOr(dict, call, (missing) => new Unset(str(missing)).fail())
    dict.delete(key)
    return value
  },
  popitem: bare((dict) => {
    const last = dict.entries().at(-1) ?? fail('the dict is empty')
    dict.delete(last[0])
    return tuple(last)
  }),
  clear: changing((dict) => dict.keys().forEach((key) => dict.delete(key))),
  __setitem__: setItem,
  __len__: bare((dict) => BigInt(dict.size)),
  __contains__: (dict, call) => contains(dict, given(call.take('key')[0])),
}

function bound<Self>(table: Table<Self>, self: Self, name: string): Callable | undefined {
  const method = lookUp(table, name)
  return method && ((call) => method(self, call))
}

export function attributeOf(owner: Value, name: string): Value | undefined {
  if (owner instanceof Instance) return owner.attributes.get(name)
  if (owner instanceof Sequence && owner.fields?.includes(name)) return owner[owner.fields.indexOf(name)]
  if (owner instanceof Dict) return bound(DICT_METHODS, owner, name)
  if (Array.isArray(owner)) return bound(typeOf(owner) === 'list' ? LIST_METHODS : TUPLE_METHODS, owner, name)
  if (typeof owner !== 'string') return undefined
  return TEXT_METHODS_LEFT_OUT.includes(name) ? refuse(`the method ${name}()`) : bound(TEXT_METHODS, owner, name)
}

function itemOf(owner: Value, key: Value): Value | undefined {
  if (owner instanceof Dict) return owner.get(key)
  const indexed = typeof owner === 'string' || Array.isArray(owner)
  return indexed && (typeof key === 'bigint' || typeof key === 'boolean') ? itemsOf(owner).at(Number(key)) : undefined
}

function namesOf(owner: Value): string[] {
  if (owner instanceof Dict) return owner.keys().map(str)
  if (owner instanceof Instance) return [...owner.attributes.keys()]
  return Object.keys(typeof owner === 'string' ? TEXT_METHODS : Array.isArray(owner) ? LIST_METHODS : {})
}

/** `owner.key` tries the attribute first and `owner[key]` the item; each falls back on the other. */
export function memberOf(owner: Value, key: Value, first: 'attribute' | 'item', ownerName = typeOf(owner)): Value {
  if (owner instanceof Unset) return owner.fail()
  const attribute = typeof key === 'string' ? attributeOf(owner, key) : undefined
  const item = itemOf(owner, key)
  const found = (first === 'item' ? [item, attribute] : [attribute, item]).find((value) => value !== undefined)
  if (found !== undefined) return found
  if (typeof key === 'string' && /^__\w+__$/.test(key)) refuse(`Python's own attribute ${key}`)
  return new Unset(`${ownerName}.${str(key)}`, () => namesOf(owner))
}

export function sliceOf(owner: Value, [from = null, to = null, by = null]: Value[]): Value {
  if (owner instanceof Dict) fail('a dict cannot be sliced')
  const items = itemsOf(owner)
  const step = asInteger(by ?? 1n) || fail('the step of a slice is zero')
  const [least, most] = step > 0 ? [0, items.length] : [-1, items.length - 1]
  const place = (bound: Value, otherwise: number): number => {
    if (bound === null) return otherwise
    const at = asInteger(bound)
    return Math.min(most, Math.max(least, at < 0 ? at + items.length : at))
  }
  const [start, end] = [place(from, step > 0 ? least : most), place(to, step > 0 ? most : least)]
  const picked = Array.from({length: Math.ceil((end - start) / step)}, (_, at) => items[start + at * step] ?? null)
  return typeof owner === 'string' ? picked.map(str).join('') : sameKind(owner, picked)
}
