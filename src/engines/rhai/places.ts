import {didYouMean} from '../../system/nearest.js'
import type {Budget} from './budget.js'
import {countCharacters, replaceCharacters, sliceCharacters, type Span} from './characters.js'
import {Fault, wrongType} from './errors.js'
import {positionOf, spanOf} from './positions.js'
import {type Frame, own, type Place, type Unit} from './runtime.js'
import type {NodeOf} from './syntax.js'
import {Char, FnPtr, Range, type RhaiMap, type RhaiValue, textOf, typeOfRhai} from './values.js'

export function findVariable(name: string, frame: Frame): Frame['variables'][number] | undefined {
  return frame.variables.findLast((variable) => variable.name === name)
}

export function variablePlace({name, module}: NodeOf<'variable'>, frame: Frame): Place {
  if (module) return {value: moduleConstant(module, name, frame), constant: true}
  if (name === 'this') {
    if (!frame.self) throw new Fault('UnboundThis', '"this" has no value here.', 'Call the function as a method.')
    return frame.self
  }
  const variable = findVariable(name, frame)
  if (variable) return variable
  if (frame.unit.script.functions.some((definition) => definition.name === name)) return {value: new FnPtr(name)}
  throw unknownVariable(
    name,
    frame.variables.map((known) => known.name),
  )
}

function unknownVariable(name: string, known: Iterable<string>): Fault {
  const fix = `${didYouMean(name, known)}A variable is declared with "let", and a function sees only its own.`
  return new Fault('VariableNotFound', `There is no variable "${name}".`, fix)
}

export function importedUnit(module: string, frame: Frame): Unit | undefined {
  return module.split('::').reduce((unit: Unit | undefined, name) => unit?.imports.get(name), frame.unit)
}

export function hostModule(module: string, {run, unit}: Frame): NonNullable<typeof run.host.modules>[string] {
  const members = own(run.host.modules, module)
  if (members) return members
  const hint = didYouMean(module, [...Object.keys(run.host.modules ?? {}), ...unit.imports.keys()])
  throw new Fault('ModuleNotFound', `There is no module "${module}".`, `${hint}Check the name, or import it first.`)
}

function moduleConstant(module: string, name: string, frame: Frame): RhaiValue {
  const exports = importedUnit(module, frame)?.exports
  const members = exports
    ? new Map([...exports].map(([key, place]) => [key, place.value]))
    : module === 'global'
      ? frame.unit.constants
      : new Map(Object.entries(hostModule(module, frame)))
  const value = members.get(name)
  if (value !== undefined && typeof value !== 'function') return frame.run.budget.copy(value)
  throw unknownVariable(
    `${module}::${name}`,
    [...members.keys()].map((key) => `${module}::${key}`),
  )
}

class Part implements Place {
  readonly constant?: boolean

  constructor(
    whole: Place,
    private readonly read: () => RhaiValue,
    private readonly write: (value: RhaiValue) => void,
  ) {
    this.constant = whole.constant
  }

  get value(): RhaiValue {
    return this.read()
  }

  set value(value: RhaiValue) {
    this.write(value)
  }
}

export function entryPlace(whole: Place, map: RhaiMap, key: string): Place {
  return new Part(
    whole,
    () => map.get(key) ?? null,
    (value) => map.set(key, value),
  )
}

export function itemPlace(whole: Place, items: RhaiValue[], position: number): Place {
  return new Part(
    whole,
    () => items[position] ?? null,
    (value) => {
      if (position < items.length) items[position] = value
    },
  )
}

export function indexPlace(whole: Place, index: RhaiValue, budget: Budget): Place {
  const {value} = whole
  if (Array.isArray(value)) return itemPlace(whole, value, checked('ArrayBounds', value.length, index))
  if (typeof value === 'string') return textPlace(whole, value, index, budget)
  if (typeof value === 'bigint') return bitsPlace(whole, value, index)
  if (!(value instanceof Map)) throw new Fault('IndexingType', `A value of type ${typeOfRhai(value)} has no items.`)
  if (typeof index !== 'string') throw wrongType('a string as the key', index)
  budget.text(index.length)
  return entryPlace(whole, value, index)
}

function checked(kind: Fault['kind'], length: number, index: RhaiValue): number {
  if (typeof index !== 'bigint') throw wrongType('an integer as the index', index)
  const position = positionOf(length, index)
  if (position === undefined) throw new Fault(kind, `The index ${index} is out of bounds: the length is ${length}.`)
  return position
}

/** Unlike in `sub_string`, a negative bound counts from the end. */
function textSpan(length: number, {start, end, inclusive}: Range): Span {
  if (start < 0n) checked('StringBounds', length, start)
  const absolute = (bound: bigint): bigint => (bound < 0n ? bound + BigInt(length) : bound)
  return spanOf(length, new Range(absolute(start), absolute(end), inclusive))
}

function textPlace(whole: Place, text: string, index: RhaiValue, budget: Budget): Place {
  budget.text(text.length)
  const length = countCharacters(text)
  const isRange = index instanceof Range
  const position = isRange ? 0 : checked('StringBounds', length, index)
  const span: Span = isRange ? textSpan(length, index) : [position, position + 1]
  const part = sliceCharacters(text, span)
  return new Part(
    whole,
    () => (isRange ? part : new Char(part)),
    (value) => {
      const replacement = isRange || value instanceof Char ? textOf(value) : undefined
      if (replacement === undefined) throw wrongType(isRange ? 'a string' : 'a character', value)
      budget.text(text.length + replacement.length)
      whole.value = replaceCharacters(text, span, replacement)
    },
  )
}

function bitsPlace(whole: Place, bits: bigint, index: RhaiValue): Place {
  const isRange = index instanceof Range
  const start = checked('BitFieldBounds', 64, isRange ? index.start : index)
  const shift = BigInt(start)
  const mask = ((1n << BigInt(isRange ? Math.max(0, spanOf(64, index)[1] - start) : 1)) - 1n) << shift
  const part = BigInt.asIntN(64, (bits & mask) >> shift)
  return new Part(
    whole,
    () => (isRange ? part : part !== 0n),
    (value) => {
      if (typeof value !== (isRange ? 'bigint' : 'boolean')) throw wrongType(isRange ? 'an integer' : 'a bool', value)
      whole.value = BigInt.asIntN(64, (bits & ~mask) | ((BigInt(value as bigint | boolean) << shift) & mask))
    },
  )
}
