import {didYouMean} from '../../system/nearest.js'
import {Fault, noOverload, unsupported} from './errors.js'
import {findNative, isRefused, libraryNames} from './library/index.js'
import {hostModule, importedUnit} from './places.js'
import {type Callable, type Frame, type HostFunction, own, type Place, type Unit} from './runtime.js'
import {FnPtr, type RhaiValue, typeOfRhai} from './values.js'

/** What a host function costs, however quick it is: the time spent waiting for it is not counted. */
const STEPS_PER_HOST_CALL = 100

export function findScripted(unit: Unit, name: string, arity: number, self?: Place): Callable | undefined {
  const matches = unit.script.functions.filter((known) => known.name === name && known.parameters.length === arity)
  const type = self && typeOfRhai(self.value)
  const definition = matches.find((known) => known.thisType === type) ?? matches.find((known) => !known.thisType)
  return definition && {definition, unit}
}

export async function callScripted(
  callable: Callable,
  args: RhaiValue[],
  frame: Frame,
  self?: Place,
): Promise<RhaiValue> {
  const {definition, unit, captured = []} = callable
  const {run} = frame
  if (frame.depth >= run.budget.limits.depth) throw run.budget.exceeded('depth', 'The nesting of calls')
  const variables = [...captured, ...definition.parameters.map((name, index) => ({name, value: args[index] ?? null}))]
  const {file, line} = run.budget
  // Going on from the microtask queue gives each call an empty JavaScript stack.
  await (run.budget.owesPause ? run.budget.pause() : Promise.resolve())
  let result: RhaiValue
  try {
    result = await run.evaluate(definition.body, {run, unit, variables, self, depth: frame.depth + 1})
  } catch (error) {
    if (error !== run.jump || run.jump.kind !== 'return') throw error
    result = run.jump.value
  }
  Object.assign(run.budget, {file, line})
  return result
}

async function callHost(hosted: HostFunction, args: RhaiValue[], {run: {budget}}: Frame): Promise<RhaiValue> {
  budget.spend(STEPS_PER_HOST_CALL)
  budget.weigh(args)
  const result = await budget.wait(() => hosted(budget.copy(args), budget.at))
  if (budget.owesPause) await budget.pause()
  return budget.copy(result ?? null)
}

/** `name(args)`. A function of the library changes `first`, the place that the first argument came from. */
export function callFunction(name: string, args: RhaiValue[], frame: Frame, first?: Place): Promise<RhaiValue> {
  const scripted = findScripted(frame.unit, name, args.length)
  if (!scripted) return callBuiltIn(name, args, frame, first)
  return callScripted(scripted, first ? args.with(0, frame.run.budget.copy(first.value)) : args, frame)
}

/** `receiver.name(args)`. */
export function callMethod(receiver: Place, name: string, args: RhaiValue[], frame: Frame): Promise<RhaiValue> {
  const {value} = receiver
  const member = value instanceof Map ? value.get(name) : undefined
  if (member instanceof FnPtr) return callPointer(member, args, frame, receiver)
  const [pointer, ...rest] = args
  if (name === 'call' && !(value instanceof FnPtr) && pointer instanceof FnPtr)
    return callPointer(pointer, rest, frame, receiver)
  const scripted = findScripted(frame.unit, name, args.length, receiver)
  return scripted ? callScripted(scripted, args, frame, receiver) : callBuiltIn(name, [value, ...args], frame, receiver)
}

async function callPointer(pointer: FnPtr, given: RhaiValue[], frame: Frame, self?: Place): Promise<RhaiValue> {
  const {budget} = frame.run
  const args = [...pointer.curried.map((value) => budget.copy(value)), ...given]
  const scripted = pointer.closure ?? findScripted(frame.unit, pointer.name, args.length, self)
  if (scripted?.definition.parameters.length === args.length) return callScripted(scripted, args, frame, self)
  if (scripted) throw noOverload('|…|', args, `The closure takes ${scripted.definition.parameters.length} arguments.`)
  // A pointer to `call` can call itself without any script function between.
  if (frame.depth >= budget.limits.depth) throw budget.exceeded('depth', 'The nesting of calls')
  return callBuiltIn(pointer.name, self ? [self.value, ...args] : args, {...frame, depth: frame.depth + 1}, self)
}

export function callInModule(module: string, name: string, args: RhaiValue[], frame: Frame): Promise<RhaiValue> {
  const unit = importedUnit(module, frame)
  const scripted = unit && findScripted(unit, name, args.length)
  if (scripted && !scripted.definition.isPrivate) return callScripted(scripted, args, frame)
  const members = unit ? {} : hostModule(module, frame)
  const hosted = own(members, name)
  if (typeof hosted === 'function') return callHost(hosted, args, frame)
  const known = unit?.script.functions.filter((one) => !one.isPrivate).map((one) => one.name) ?? Object.keys(members)
  throw unknownFunction(
    `${module}::${name}`,
    args,
    known.map((member) => `${module}::${member}`),
  )
}

export async function callBuiltIn(name: string, args: RhaiValue[], frame: Frame, first?: Place): Promise<RhaiValue> {
  const {budget, host} = frame.run
  const hosted = own(host.functions, name)
  if (hosted) return callHost(hosted, args, frame)
  const native = findNative(name, args)
  if (!native) {
    if (isRefused(name)) throw unsupported(`"${name}"`, budget.at)
    const scripted = frame.unit.script.functions.map((definition) => definition.name)
    throw unknownFunction(name, args, [...scripted, ...Object.keys(host.functions ?? {}), ...libraryNames()])
  }
  if (native.mutates && first?.constant)
    throw new Fault('NonPureMethodCallOnConstant', `"${name}" would change a constant.`, 'Declare it with "let".')
  budget.spend(1)
  for (const arg of args) if (typeof arg === 'string') budget.text(arg.length)
  const result = await native.run(args, {
    frame,
    budget,
    receiver: first ?? {value: args[0] ?? null},
    invoke: (pointer, given, self) => callPointer(pointer, given, frame, self),
    arities: ({name: target, closure, curried}) =>
      (closure ? [closure.definition] : frame.unit.script.functions.filter((known) => known.name === target)).map(
        ({parameters}) => parameters.length - curried.length,
      ),
  })
  return budget.copy(result ?? null)
}

function unknownFunction(name: string, args: RhaiValue[], known: string[]): Fault {
  return noOverload(name, args, known.includes(name) ? undefined : `${didYouMean(name, known)}Check the name.`)
}
