import {snakeCase} from '../../../../engines/case.js'
import {type HostFunction, RhaiThrow, type RhaiValue, toRhai, typeOfRhai} from '../../../../engines/rhai/index.js'
import type {Limits} from '../../../../system/limits.js'
import {compilePattern} from '../../../../system/pattern.js'
import {bytesInMemory, hold} from '../../../../system/spending.js'
import type {Question, Value, Variables} from '../../../../template/model.js'
import {PROMPT_PREFIX} from '../variables.js'
import {onlyText, wrongArguments} from './calls.js'

function toVariable(value: RhaiValue): Value {
  if (typeof value === 'string' || typeof value === 'boolean') return value
  if (Array.isArray(value)) return value.map(toVariable)
  throw new RhaiThrow(`A variable holds a string, a bool or an array, and this is of type ${typeOfRhai(value)}.`)
}

/** The question for one of the five forms of `variable::prompt`. */
function toQuestion(args: RhaiValue[]): Question {
  const [prompt, preset, rule] = args
  if (typeof prompt !== 'string' || args.length > 3) throw wrongArguments('variable::prompt', args)
  const named = {name: PROMPT_PREFIX + snakeCase(prompt), prompt}
  if (preset === undefined) return {...named, type: 'string'}
  if (typeof preset === 'boolean' && rule === undefined) return {...named, type: 'boolean', default: preset}
  if (typeof preset === 'string' && (rule === undefined || typeof rule === 'string')) {
    try {
      compilePattern(rule ?? '')
    } catch {
      throw new RhaiThrow(`${rule} is not a regular expression.`)
    }
    return {...named, type: 'string', default: preset, pattern: rule}
  }
  if (typeof preset !== 'string' || !Array.isArray(rule) || !rule.every((it) => typeof it === 'string'))
    throw wrongArguments('variable::prompt', args)
  const choices = rule.map((value) => ({value}))
  return {...named, type: 'enum', choices, default: rule.includes(preset) ? preset : rule[0]}
}

export function createVariableModule(
  variables: Variables,
  limits: Limits,
  ask: (question: Question, at: Parameters<HostFunction>[1]) => Promise<Value>,
): Record<string, HostFunction> {
  const find = (name: string): Value | undefined => (Object.hasOwn(variables, name) ? variables[name] : undefined)
  return {
    is_set: (args) => find(onlyText('variable::is_set', args)) !== undefined,
    get: (args) => toRhai(find(onlyText('variable::get', args)) ?? ''),
    set(args, at) {
      const [name, given = null] = args
      if (args.length !== 2 || typeof name !== 'string') throw wrongArguments('variable::set', args)
      const [value, before] = [toVariable(given), find(name)]
      if (before !== undefined && typeof before !== typeof value)
        throw new RhaiThrow(`The variable ${name} is of type ${typeOfRhai(toRhai(before))}, not ${typeOfRhai(given)}.`)
      hold(limits, bytesInMemory(name + JSON.stringify(value)), at)
      // Plain assignment would give `__proto__` a meaning.
      Object.defineProperty(variables, name, {value, enumerable: true, writable: true, configurable: true})
      return null
    },
    prompt: (args, at) => ask(toQuestion(args), at).then(toRhai),
  }
}
