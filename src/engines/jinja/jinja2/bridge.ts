import {isX402Error} from '../../../system/errors.js'
import {includeNotFound, type IncludeOptions} from '../includes.js'
import {str} from '../python/printing.js'
import {asText, fail, Instance, itemsOf, refuse, truthy, tuple, Unset, type Value} from '../python/values.js'
import {beyondMinijinja, type Callback, type Host, located} from '../runtime.js'
import {Evaluation, type Library} from './evaluate.js'
import type {Purpose, Step} from './program.js'
import type {Target} from './syntax.js'

/** A little deeper, minijinja gives up without saying why. */
const MOST_NESTED_INCLUDES = 25

export interface World extends Library {
  /** The variables and global functions. */
  names: Map<string, Value>
}

/**
 * The filters that a rewritten template calls. minijinja copies what it is given, which would lose a list's identity
 * and a number's kind, so values stay here and it holds a ticket for each: a list of one number.
 */
export function createBridge(
  steps: Step[],
  world: World,
  host: Host,
  options: IncludeOptions,
): Record<string, Callback> {
  const held: Value[] = [null]
  let paused: {loop: number; kind: string} | undefined
  let kept: Value = null
  let includes = 0

  const ticket = (value: Value, target?: Target): unknown[] => {
    if (!Array.isArray(target)) return [held.push(value) - 1]
    const items = paused ? target.map(() => null) : itemsOf(value)
    if (items.length !== target.length) fail(`expected ${target.length} values to unpack, got ${items.length}`)
    return items.map((item, at) => ticket(item, target[at]))
  }
  const redeem = (input: unknown): Value => {
    if (Array.isArray(input)) return typeof input[0] === 'number' ? (held[input[0]] ?? null) : tuple(input.map(redeem))
    if (!(input instanceof Map)) return typeof input === 'number' ? BigInt(input) : (input as Value)
    // A loop, an imported file or a macro, as it is at this moment.
    if (input.has('arguments') && input.has('caller')) return new Instance('macro', new Map())
    const members = [...(input as Map<string, unknown>)].filter(([, member]) => member !== undefined)
    return new Instance('object', new Map(members.map(([name, member]) => [name, redeem(member)])))
  }
  const outside = (name: string): Value => {
    if (name === 'varargs' || name === 'kwargs') refuse(`a macro's ${name}`)
    const value = world.names.get(name)
    return value === undefined ? new Unset(name, () => world.names.keys()) : value
  }
  const step =
    (deliver: (value: Value, target?: Target) => unknown, idle: Value) =>
    (id: number, ...inputs: unknown[]): unknown => {
      const {expression, file, target} = steps[id] ?? fail('a step is missing')
      if (paused) return deliver(idle, target)
      const input = (index: number, name: string): Value =>
        inputs[index] === undefined ? outside(name) : redeem(inputs[index])
      try {
        return deliver(new Evaluation(world, host.budget, input).of(expression), target)
      } catch (error) {
        // Within an included file, minijinja would only tell the line of the include.
        throw isX402Error(error) ? located(error, {file, line: expression.line}) : error
      }
    }
  const findFile = (required: boolean) => (value: Value) => {
    const names = Array.isArray(value) ? value.map(asText) : [asText(value)]
    const found = names.find((name) => host.offer(name))
    if (found === undefined && required && !paused) throw includeNotFound(options, names.join(' or '))
    return found ?? ''
  }
  const items = (value: Value, target?: Target): unknown[] => {
    const all = itemsOf(value)
    // A ticket takes far more room in minijinja than a step takes time.
    host.budget.step(all.length * 5)
    return all.map((item) => ticket(item, target))
  }

  const purposes: Record<Purpose, Callback> = {
    print: step(str, ''),
    test: step(truthy, false),
    value: step(ticket, null),
    items: step(items, []),
    file: step(findFile(true), []),
    optional_file: step(findFile(false), []),
    keep: step((value) => truthy((kept = value)), null),
  }
  return {
    ...purposes,
    kept: () => ticket(kept),
    descend(levels: number) {
      includes += levels
      if (includes > options.limits.depth) throw host.budget.exceeded('depth')
      if (includes > MOST_NESTED_INCLUDES) throw beyondMinijinja('includes', MOST_NESTED_INCLUDES)
      return false
    },
    running: () => !paused,
    pause: (loop: number, kind: string) => Boolean((paused ??= {loop, kind})),
    resume(loop: number, kind: string) {
      if (paused?.loop === loop && paused.kind === kind) paused = undefined
      return false
    },
  }
}
