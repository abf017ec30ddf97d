import {type Context, filters as standardFilters, type Liquid, toValue, toValueSync} from 'liquidjs'
import {CASE_CONVERSIONS} from '../../case.js'
import {fail} from '../../render-failure.js'
import {renderingOf, textOfValue} from './context.js'

type Handler = (this: {context: Context}, input: unknown, ...rest: unknown[]) => unknown

function tomlOf(value: unknown): string {
  const plain: unknown = toValue(value)
  if (typeof plain === 'number' || typeof plain === 'boolean') return String(plain)
  if (Array.isArray(plain)) return `[${plain.map(tomlOf).join(', ')}]`
  if (typeof plain === 'object' && plain !== null) {
    const pairs = Object.entries(plain).map(
      ([key, item]) => `${/^[\w-]+$/.test(key) ? key : tomlOf(key)} = ${tomlOf(item)}`,
    )
    return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}'
  }
  // JSON's escapes are all TOML's too, but TOML also forbids a bare DEL and half a surrogate pair.
  return JSON.stringify(textOfValue(plain).replaceAll(/\p{Surrogate}/gu, '\uFFFD')).replaceAll('\u007F', '\\u007f')
}

function allFilters(clock: Date): Record<string, Handler> {
  const handlers: Record<string, Handler> = {}
  for (const [name, filter] of Object.entries(standardFilters)) {
    const handler = (typeof filter === 'function' ? filter : filter.handler) as Handler
    handlers[name] = /^date(_|$)/.test(name)
      ? function (input, ...rest) {
          try {
            return handler.call(this, input === 'now' || input === 'today' ? clock : input, ...rest)
          } catch (error) {
            if (!(error instanceof RangeError) || !/time zone/.test(error.message)) throw error
            return fail(`${JSON.stringify(textOfValue(rest[1]))} is no time zone, such as "Europe/Lisbon"`)
          }
        }
      : handler
  }
  for (const [name, convert] of Object.entries(CASE_CONVERSIONS)) {
    handlers[name] = function (input) {
      const text = textOfValue(input)
      renderingOf(this.context).budget.step(text.length)
      return convert(text)
    }
  }
  handlers.lowercase = (input) => textOfValue(input).toLowerCase()
  handlers.uppercase = (input) => textOfValue(input).toUpperCase()
  handlers.toml = tomlOf
  return handlers
}

function withinBudget(name: string, handler: Handler): Handler {
  const splits = ['split', 'replace', 'remove'].includes(name)
  return function (input, ...rest) {
    const rendering = renderingOf(this.context)
    const {budget} = rendering
    if (splits) budget.checkSplit(textOfValue(input), textOfValue(rest[0]))
    // The `_exp` filters evaluate expressions, ranges among them.
    rendering.inFilter = !name.endsWith('_exp')
    const result: unknown = toValueSync(handler.call(this, input, ...rest))
    rendering.inFilter = false
    if (Array.isArray(result)) budget.buildList(result)
    else budget.checkValue(result)
    budget.checkTime()
    return result
  }
}

export function registerFilters(liquid: Liquid, clock: Date): void {
  for (const [name, handler] of Object.entries(allFilters(clock)))
    liquid.registerFilter(name, withinBudget(name, handler))
}
