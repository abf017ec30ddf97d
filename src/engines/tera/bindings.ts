import {isX402Error, messageOf, templateError} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'
import type {Variables} from '../../template/model.js'
import {type Callback, renderFailure} from '../jinja/runtime.js'
import {isSlip} from '../render-failure.js'
import {callOf, type Surroundings} from './call.js'
import {FILTERS, FUNCTIONS} from './library.js'
import {OPERATORS, TESTS} from './operators.js'
import {graphemesOf} from './text-filters.js'
import {asList, type Datum, fail, fromValue, isTruthy, memberAt, pack, print, unpack} from './values.js'

type Pairs = [string, Datum][]

/** The functions that translated Tera calls. Each is given its line first, since macros are moved from theirs. */
export function createGlobals(
  variables: Variables,
  file: string,
  surroundings: Surroundings,
): Record<string, Callback> {
  const {budget} = surroundings
  const find = (name: string, keys: Datum[], inLoop?: Datum, inFrame?: Datum): Datum | undefined => {
    const answer = Object.hasOwn(variables, name) ? variables[name] : undefined
    return memberAt(inLoop ?? inFrame ?? (answer === undefined ? undefined : fromValue(answer)), keys.map(print))
  }

  const functions: Record<string, (...values: never[]) => Datum | undefined> = {
    show: print,
    truth: isTruthy,
    list: asList,
    is_set: (...lookup: Parameters<typeof find>) => (find(...lookup) ?? null) !== null,
    read(...lookup: Parameters<typeof find>) {
      const [[name, keys], value] = [lookup, find(...lookup)]
      if (value !== undefined) return value
      const hint = Object.hasOwn(variables, name) ? '' : didYouMean(name, Object.keys(variables))
      throw templateError({
        code: 'undefined-variable',
        message: `The variable "${[name, ...keys.map(print)].join('.')}" is not defined.`,
        fix: `${hint}Add a prompt for it, or give it a fallback with | default(value="...").`,
      })
    },
    operate: (operator: string, left: Datum, right: Datum) => OPERATORS[operator]?.(left, right),
    check: (name: string, value: Datum, [argument = null]: Datum[]) => TESTS[name]?.(value, argument),
    apply: (name: string, input: Datum, args: Pairs) =>
      FILTERS[name]?.(input, callOf(name, new Map(args), surroundings)),
    invoke: (name: string, args: Pairs) => FUNCTIONS[name]?.(callOf(name, new Map(args), surroundings)),
    items_of(container: Datum, wantsKeys: boolean) {
      if (container instanceof Map !== wantsKeys)
        fail('a loop takes a key and a value for an object, and for nothing else')
      if (container instanceof Map) return [...container]
      return typeof container === 'string' ? graphemesOf(container, surroundings) : asList(container)
    },
  }

  const bind =
    (work: (...values: never[]) => Datum | undefined) =>
    (line: number, ...values: unknown[]): unknown => {
      try {
        const result = work(...(values.map(unpack) as never[]))
        budget.checkValue(result)
        return pack(result)
      } catch (error) {
        if (isSlip(error)) throw error
        throw Object.assign(isX402Error(error) ? error : renderFailure(messageOf(error)), {file, line: Number(line)})
      }
    }
  return Object.fromEntries(Object.entries(functions).map(([name, work]) => [name, bind(work)]))
}
