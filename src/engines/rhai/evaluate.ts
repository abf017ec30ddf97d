import {callBuiltIn, callFunction, callInModule, callMethod, callScripted, findScripted} from './calls.js'
import {runBlock, runFor, runImport, runLoop, runSwitch, runTry} from './control.js'
import {Fault, RhaiThrow} from './errors.js'
import {findNative} from './library/index.js'
import {binary, compound, truth, unary} from './operators.js'
import {entryPlace, findVariable, indexPlace, variablePlace} from './places.js'
import type {Frame, Place} from './runtime.js'
import type {Node, NodeOf} from './syntax.js'
import {FnPtr, type RhaiMap, type RhaiValue, typeOfRhai} from './values.js'

/** The result is the caller's to keep: no variable shares it. */
export async function evaluate(node: Node, frame: Frame): Promise<RhaiValue> {
  const {budget, jump} = frame.run
  moveTo(node, frame)
  budget.spend(1)
  switch (node.kind) {
    case 'literal':
      return node.value
    case 'variable':
      return budget.copy(variablePlace(node, frame).value)
    case 'chain':
      return budget.copy((await placeOf(node, frame)).value)
    case 'array':
      return evaluateAll(node.items, frame)
    case 'map': {
      const map: RhaiMap = new Map()
      for (const [key, value] of node.entries) map.set(key, await evaluate(value, frame))
      return map
    }
    case 'interpolation':
      return (await evaluateAll(node.items, frame)).reduce(
        (text: string, item) => budget.join(text, budget.display(item)),
        '',
      )
    case 'closure': {
      const captured = node.mentions.flatMap((name) => findVariable(name, frame) ?? [])
      return new FnPtr(node.definition.name, [], {definition: node.definition, unit: frame.unit, captured})
    }
    case 'unary':
      return unary(node.operator, await evaluate(node.operand, frame))
    case 'binary':
      return operate(node, frame)
    case 'call':
      return call(node, frame)
    case 'assign':
      return assign(node, frame)
    case 'let': {
      const variable = {
        name: node.name,
        constant: node.constant,
        value: node.value ? await evaluate(node.value, frame) : null,
      }
      frame.variables.push(variable)
      if (node.exported) frame.unit.exports.set(node.name, variable)
      if (node.constant && frame.unit.script.body.includes(node)) frame.unit.constants.set(node.name, variable.value)
      return null
    }
    case 'export':
      frame.unit.exports.set(node.alias, variablePlace({...node, kind: 'variable'}, frame))
      return null
    case 'if':
      for (const {condition, body} of node.branches)
        if (truth(await evaluate(condition, frame))) return evaluate(body, frame)
      return node.otherwise ? evaluate(node.otherwise, frame) : null
    case 'block':
      return runBlock(node.items, frame)
    case 'switch':
      return runSwitch(node, frame)
    case 'loop':
      return runLoop(node, frame)
    case 'for':
      return runFor(node, frame)
    case 'try':
      return runTry(node, frame)
    case 'import':
      return runImport(node, frame)
    case 'throw': {
      const value = node.value ? await evaluate(node.value, frame) : null
      moveTo(node, frame)
      throw (value === null ? frame.run.caught : undefined) ?? new RhaiThrow(value)
    }
    default:
      throw jump.to(node.kind, node.value ? await evaluate(node.value, frame) : null)
  }
}

function moveTo({line}: {line: number}, {run: {budget}, unit}: Frame): void {
  budget.file = unit.script.file
  budget.line = line
}

async function evaluateAll(nodes: Node[], frame: Frame): Promise<RhaiValue[]> {
  const values: RhaiValue[] = []
  for (const node of nodes) values.push(await evaluate(node, frame))
  return values
}

async function placeOf(node: Node, frame: Frame): Promise<Place> {
  moveTo(node, frame)
  if (node.kind === 'variable') return variablePlace(node, frame)
  if (node.kind !== 'chain') return {value: await evaluate(node, frame)}
  let place = await placeOf(node.root, frame)
  for (const link of node.links) {
    if (link.optional && place.value === null) return {value: null}
    const args =
      link.kind === 'property' ? [] : await evaluateAll(link.kind === 'index' ? [link.index] : link.args, frame)
    moveTo(link, frame)
    frame.run.budget.spend(1)
    if (link.kind === 'index') place = indexPlace(place, args[0] ?? null, frame.run.budget)
    else if (link.kind === 'method') place = {value: await callMethod(place, link.name, args, frame)}
    else place = await property(place, link.name, frame)
  }
  return place
}

async function property(whole: Place, name: string, frame: Frame): Promise<Place> {
  const {value} = whole
  if (value instanceof Map) return entryPlace(whole, value, name)
  if (findNative(`.${name}`, [value])) return {value: await callBuiltIn(`.${name}`, [value], frame), constant: true}
  const fix = findNative(name, [value]) && `It is a method: write ${name}().`
  throw new Fault('DotExpr', `A value of type ${typeOfRhai(value)} has no property "${name}".`, fix)
}

async function operate(node: NodeOf<'binary'>, frame: Frame): Promise<RhaiValue> {
  let left = await evaluate(node.first, frame)
  for (const step of node.rest) {
    const {operator, operand} = step
    if (operator === '&&') left = truth(left) && truth(await evaluate(operand, frame))
    else if (operator === '||') left = truth(left) || truth(await evaluate(operand, frame))
    else if (operator === '??') left ??= await evaluate(operand, frame)
    else if (operator === 'in' || operator === '!in') {
      const whole = await placeOf(operand, frame)
      left = truth(await callFunction('contains', [whole.value, left], frame, whole)) === (operator === 'in')
    } else {
      const right = await evaluate(operand, frame)
      moveTo(step, frame)
      left = binary(operator, left, right, frame.run.budget)
    }
  }
  return left
}

async function call(node: NodeOf<'call'>, frame: Frame): Promise<RhaiValue> {
  const [head, ...tail] = node.args
  if (head?.kind === 'variable' && !node.module && !node.inCallerScope) {
    // `push(list, 1)` changes the variable just as `list.push(1)` does.
    const rest = await evaluateAll(tail, frame)
    const variable = await placeOf(head, frame)
    const first = variable.constant ? {value: frame.run.budget.copy(variable.value)} : variable
    moveTo(node, frame)
    return callFunction(node.name, [first.value, ...rest], frame, first)
  }
  const args = await evaluateAll(node.args, frame)
  moveTo(node, frame)
  if (node.module) return callInModule(node.module, node.name, args, frame)
  const scripted = node.inCallerScope && findScripted(frame.unit, node.name, args.length)
  return scripted
    ? callScripted({...scripted, captured: frame.variables}, args, frame)
    : callFunction(node.name, args, frame)
}

async function assign(node: NodeOf<'assign'>, frame: Frame): Promise<null> {
  const value = await evaluate(node.value, frame)
  const place = await placeOf(node.target, frame)
  if (place.constant)
    throw new Fault(
      'AssignmentToConstant',
      'A constant cannot be changed.',
      'Assign to a variable declared with "let".',
    )
  place.value = node.operator ? compound(node.operator, place.value, value, frame.run.budget) : value
  return null
}
