import {LONGEST_NAME} from '../cursor.js'
import {Fault} from '../errors.js'
import {compare} from '../operators.js'
import {findVariable} from '../places.js'
import {debugRhai, FnPtr, type RhaiValue, Timestamp, typeOfRhai} from '../values.js'
import type {Call, Package} from './native.js'

const STEPS_PER_PRINT = 100

function debugText({budget}: Call, value: RhaiValue): string {
  budget.quoting(value)
  return debugRhai(value)
}

/** Output is charged by the character, so that a loop cannot flood the terminal. */
function write({frame, budget}: Call, stream: 'print' | 'debug', text: string): void {
  budget.spend(STEPS_PER_PRINT + text.length)
  frame.run.host[stream](text)
}

const now = ({frame}: Call): number => frame.run.host.clock.getTime() / 1000

/** A mix of an integer and a float gives a float. */
function pick(first: boolean, one: RhaiValue, other: RhaiValue): RhaiValue {
  const chosen = first ? one : other
  return typeof one === typeof other ? chosen : Number(chosen)
}

const extremes = (type: string): Package => ({
  [`min ${type} ${type}`]: (_, one: RhaiValue, other: RhaiValue) => pick(compare(one, other) <= 0, one, other),
  [`max ${type} ${type}`]: (_, one: RhaiValue, other: RhaiValue) => pick(compare(one, other) >= 0, one, other),
})

export function pointerTo(name: string): FnPtr {
  if (name.length > LONGEST_NAME || !/^_*[a-z]\w*$/i.test(name))
    throw new Fault('FunctionNotFound', `"${name.slice(0, LONGEST_NAME)}" cannot be the name of a function.`)
  return new FnPtr(name)
}

export const CORE: Package = {
  'print any?': (call, value: RhaiValue = '') => write(call, 'print', call.budget.display(value)),
  'debug any?': (call, value?: RhaiValue) => write(call, 'debug', value === undefined ? '' : debugText(call, value)),
  'to_string any': ({budget}, value: RhaiValue) => budget.display(value),
  'to_debug any': debugText,
  'type_of any': (_, value: RhaiValue) => typeOfRhai(value),
  'is_def_var string': ({frame}, name: string) => findVariable(name, frame) !== undefined,
  'is_def_fn string i64': (call, name: string, arity: bigint) => call.arities(new FnPtr(name)).includes(Number(arity)),
  'is_def_fn string string i64': ({frame}, type: string, name: string, arity: bigint) =>
    frame.unit.script.functions.some(
      (known) => known.thisType === type && known.name === name && known.parameters.length === Number(arity),
    ),
  '!take any': ({receiver}, value: RhaiValue) => {
    receiver.value = null
    return value
  },
  'exit any?': ({frame}, value: RhaiValue = null) => {
    throw frame.run.jump.to('exit', value)
  },
  'Fn string': (_, name: string) => pointerTo(name),
  'call Fn ...': (call, pointer: FnPtr, ...args: RhaiValue[]) => call.invoke(pointer, args),
  'curry Fn ...': ({budget}, {name, curried, closure}: FnPtr, ...args: RhaiValue[]) => {
    if (curried.length >= budget.limits.depth) throw budget.exceeded('depth', 'The currying of a function')
    return new FnPtr(name, [...curried, ...args], closure)
  },
  'name|.name Fn': (_, pointer: FnPtr) => pointer.name,
  'is_anonymous|.is_anonymous Fn': (_, pointer: FnPtr) => pointer.closure !== undefined,
  timestamp: (call) => new Timestamp(now(call)),
  'elapsed|.elapsed timestamp': (call, moment: Timestamp) => now(call) - moment.seconds,
  ...extremes('i64|f64'),
  ...extremes('string'),
  ...extremes('char'),
}
