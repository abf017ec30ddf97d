import {type Location, templateError, type X402Error} from '../../system/errors.js'
import {type RhaiValue, typeOfRhai} from './values.js'

/** What `throw` raises. A host function throws one for an error that the script may catch. */
export class RhaiThrow extends Error {
  at?: Location

  constructor(readonly value: RhaiValue) {
    super(typeof value === 'string' ? value : `A value of type ${typeOfRhai(value)} was thrown.`)
  }
}

/** The keys are Rhai's own names, which a `catch` block sees. */
const CODES = {
  Arithmetic: 'rhai-arithmetic',
  ArrayBounds: 'rhai-out-of-bounds',
  StringBounds: 'rhai-out-of-bounds',
  BitFieldBounds: 'rhai-out-of-bounds',
  AssignmentToConstant: 'rhai-constant',
  NonPureMethodCallOnConstant: 'rhai-constant',
  MismatchDataType: 'rhai-wrong-type',
  IndexingType: 'rhai-wrong-type',
  DotExpr: 'rhai-wrong-type',
  For: 'rhai-wrong-type',
  FunctionNotFound: 'rhai-unknown-function',
  VariableNotFound: 'rhai-unknown-variable',
  UnboundThis: 'rhai-unknown-variable',
  ModuleNotFound: 'rhai-unknown-module',
  Runtime: 'rhai-failed',
}

/** A mistake of the script's that shows while it runs. The evaluator adds the place. */
export class Fault extends Error {
  at?: Location
  readonly code: string

  constructor(
    readonly kind: keyof typeof CODES,
    message: string,
    readonly fix = 'Correct this line of the script.',
  ) {
    super(message)
    this.code = CODES[kind]
  }
}

export function wrongType(expected: string, value: RhaiValue): Fault {
  return new Fault('MismatchDataType', `Expected ${expected}, but the value is of type ${typeOfRhai(value)}.`)
}

export function noOverload(name: string, args: RhaiValue[], fix = 'Check the number and types of the values.'): Fault {
  return new Fault('FunctionNotFound', `There is no function ${name}(${args.map(typeOfRhai).join(', ')}).`, fix)
}

export function syntaxError(message: string, at: Location): X402Error {
  return templateError({code: 'rhai-syntax', message, fix: 'Correct the Rhai at this line.', ...at})
}

export function unsupported(what: string, at: Location): X402Error {
  return templateError({
    code: 'rhai-unsupported',
    message: `The script uses ${what}, a part of Rhai that x402 does not run.`,
    fix: 'Write the script without it.',
    ...at,
  })
}
