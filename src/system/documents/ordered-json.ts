import {limitError, type Limits} from '../limits.js'

/** A table that lists its keys in the order given. A plain object would move keys such as "10" to the front. */
export function orderedTable<Item>(entries: Iterable<readonly [string, Item]>): Record<string, Item> {
  const items = new Map(entries)
  const table = Object.fromEntries(items)
  const order = [...items.keys()]
  if (Object.keys(table).every((key, index) => key === order[index])) return table
  return new Proxy(table, {
    ownKeys: (target) => [
      ...new Set([...order.filter((key) => Object.hasOwn(target, key)), ...Reflect.ownKeys(target)]),
    ],
  })
}

const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}"]+/g

/** Like `JSON.parse`, but tables keep their order and `readNumber` sees a number as written. Undefined for bad JSON. */
export function parseInOrder(text: string, limits: Limits, readNumber: (written: string) => unknown = Number): unknown {
  try {
    JSON.parse(text)
  } catch {
    return undefined
  }
  const tokens = text.match(TOKENS) ?? []
  let position = 0
  const read = (depth: number): unknown => {
    if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of JSON values')
    const token = tokens[position++] ?? ''
    if (token !== '[' && token !== '{') return /^[-\d]/.test(token) ? readNumber(token) : JSON.parse(token)
    const items: unknown[] = []
    while (tokens[position] !== ']' && tokens[position] !== '}')
      items.push(token === '[' ? read(depth + 1) : [read(depth), read(depth + 1)])
    position++
    return token === '[' ? items : orderedTable(items as [string, unknown][])
  }
  return read(0)
}
