import {Fault, RhaiThrow, unsupported, wrongType} from './errors.js'
import {charactersOf, steps} from './library/sequences.js'
import {equals, isNumber, truth} from './operators.js'
import {createUnit, type Frame, type Variable} from './runtime.js'
import type {Node, NodeOf} from './syntax.js'
import {Range, type RhaiValue, Sequence, typeOfRhai} from './values.js'

/** `variables` are in scope for these statements alone, as is whatever they declare. */
export async function runBlock(items: Node[], frame: Frame, ...variables: Variable[]): Promise<RhaiValue> {
  const outer = frame.variables.length
  frame.variables.push(...variables)
  try {
    let result: RhaiValue = null
    for (const item of items) result = await frame.run.evaluate(item, frame)
    return result
  } finally {
    frame.variables.length = outer
  }
}

/** The top level of a script, which `return` may end. */
export async function runUnit(frame: Frame): Promise<RhaiValue> {
  const {jump} = frame.run
  try {
    return await runBlock(frame.unit.script.body, frame)
  } catch (error) {
    if (error !== jump) throw error
    return jump.value
  }
}

/** One turn of a loop. Gives the value of a `break`, or undefined to go on. */
async function turn(body: Node, frame: Frame, ...variables: Variable[]): Promise<RhaiValue | undefined> {
  const {budget, jump} = frame.run
  if (budget.owesPause) await budget.pause()
  try {
    await (variables.length > 0 ? runBlock([body], frame, ...variables) : frame.run.evaluate(body, frame))
  } catch (error) {
    if (error === jump && jump.kind === 'break') return jump.value
    if (error !== jump || jump.kind !== 'continue') throw error
  }
  return undefined
}

export async function runLoop(
  {condition, body, bodyFirst, until = false}: NodeOf<'loop'>,
  frame: Frame,
): Promise<RhaiValue> {
  for (let skipsTest = bodyFirst; ; skipsTest = false) {
    if (condition && !skipsTest && truth(await frame.run.evaluate(condition, frame)) === until) return null
    const result = await turn(body, frame)
    if (result !== undefined) return result
  }
}

function itemsOf(source: RhaiValue): Iterable<RhaiValue> {
  if (Array.isArray(source)) return source
  if (typeof source === 'string') return charactersOf(source)
  if (source instanceof Range) return steps(source.start, source.stop, 1n)
  if (source instanceof Sequence) return source.items()
  const fix = source instanceof Map ? 'Loop over its keys() or values().' : undefined
  throw new Fault('For', `A for loop cannot go through a value of type ${typeOfRhai(source)}.`, fix)
}

export async function runFor(node: NodeOf<'for'>, frame: Frame): Promise<RhaiValue> {
  const item: Variable = {name: node.name, value: null}
  const counter: Variable = {name: node.counter ?? '', value: null}
  let count = 0n
  const source = await frame.run.evaluate(node.source, frame)
  if (typeof source === 'string') frame.run.budget.text(source.length)
  for (item.value of itemsOf(source)) {
    counter.value = count++
    const result = await turn(node.body, frame, item, counter)
    if (result !== undefined) return result
  }
  return null
}

export async function runSwitch({subject, arms}: NodeOf<'switch'>, frame: Frame): Promise<RhaiValue> {
  const {run} = frame
  const value = await run.evaluate(subject, frame)
  const matches = (pattern: RhaiValue): boolean =>
    pattern instanceof Range
      ? isNumber(value) && value >= pattern.start && (pattern.inclusive ? value <= pattern.end : value < pattern.end)
      : typeOfRhai(pattern) === typeOfRhai(value) && equals(pattern, value, run.budget)
  for (const {patterns, guard, body} of arms) {
    let isMatch = patterns.length === 0
    for (const pattern of patterns) isMatch ||= matches(await run.evaluate(pattern, frame))
    if (isMatch && (!guard || truth(await run.evaluate(guard, frame)))) return run.evaluate(body, frame)
  }
  return null
}

export async function runTry({body, name = '', handler}: NodeOf<'try'>, frame: Frame): Promise<RhaiValue> {
  const {run} = frame
  const outer = run.caught
  try {
    await run.evaluate(body, frame)
    return null
  } catch (error) {
    if (!(error instanceof Fault || error instanceof RhaiThrow)) throw error
    error.at ??= run.budget.at
    run.caught = error
    await runBlock([handler], frame, {
      name,
      value: error instanceof Fault ? describe(error) : run.budget.copy(error.value),
    })
    return null
  } finally {
    run.caught = outer
  }
}

function describe({kind, message, at}: Fault): RhaiValue {
  const facts = {error: `Error${kind}`, message, source: at?.file ?? '', line: BigInt(at?.line ?? 0)}
  return new Map<string, RhaiValue>(Object.entries(facts))
}

export async function runImport(node: NodeOf<'import'>, frame: Frame): Promise<null> {
  const {run} = frame
  const {budget, host} = run
  const path = await run.evaluate(node.path, frame)
  if (typeof path !== 'string') throw wrongType('the path of a script', path)
  budget.text(path.length)
  let unit = run.modules.get(path)
  if (!unit) {
    if (!host.loadScript) throw unsupported('"import" outside a hook', budget.at)
    if (frame.depth >= budget.limits.depth) throw budget.exceeded('depth', 'The nesting of imports')
    unit = createUnit(await host.loadScript(path))
    // Loading is slow beside a step, and the clock is read only once in many steps.
    budget.spend(1000)
    await runUnit({run, unit, variables: [], depth: frame.depth + 1})
    run.modules.set(path, unit)
  }
  if (node.alias) frame.unit.imports.set(node.alias, unit)
  return null
}
