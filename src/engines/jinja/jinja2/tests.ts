import {calculate} from '../python/arithmetic.js'
import {bare, type Call, lookUp, type Table} from '../python/call.js'
import {COMPARISONS, type Comparison, equals} from '../python/comparing.js'
import {str} from '../python/printing.js'
import {isLower, isUpper} from '../python/text-methods.js'
import {defined, Dict, given, Instance, isNumeric, typeOf, Unset, type Value} from '../python/values.js'
import type {Library} from './evaluate.js'

const COMPARISON_NAMES: Record<Exclude<Comparison, 'not in'>, string[]> = {
  '==': ['eq', 'equalto'],
  '!=': ['ne'],
  '<': ['lt', 'lessthan'],
  '<=': ['le'],
  '>': ['gt', 'greaterthan'],
  '>=': ['ge'],
  in: [],
}

const other = (call: Call, name = 'other'): Value => given(call.take(name)[0])

export function createTests(library: Library): Table<Value> {
  const tests: Table<Value> = {
    defined: bare((value) => !(value instanceof Unset)),
    undefined: bare((value) => value instanceof Unset),
    none: bare((value) => value === null),
    true: bare((value) => value === true),
    false: bare((value) => value === false),
    boolean: bare((value) => typeof value === 'boolean'),
    integer: bare((value) => typeof value === 'bigint'),
    float: bare((value) => typeof value === 'number'),
    number: bare(isNumeric),
    string: bare((value) => typeof value === 'string'),
    mapping: bare((value) => value instanceof Dict),
    sequence: bare((value) => value instanceof Dict || ['str', 'list', 'tuple', 'range'].includes(typeOf(value))),
    iterable: bare((value) => typeof defined(value) === 'string' || Array.isArray(value) || value instanceof Dict),
    callable: bare((value) => typeof value === 'function' || (value instanceof Instance && value.kind === 'macro')),
    escaped: bare(() => false),
    lower: bare((value) => isLower(str(value))),
    upper: bare((value) => isUpper(str(value))),
    filter: bare((value) => lookUp(library.filters, str(value)) !== undefined),
    test: bare((value) => lookUp(library.tests, str(value)) !== undefined),
    odd: (value, call) => equals(calculate('%', value, 2n, call), 1n),
    even: (value, call) => equals(calculate('%', value, 2n, call), 0n),
    divisibleby: (value, call) => equals(calculate('%', value, other(call, 'num'), call), 0n),
    sameas: (value, call) => value === other(call),
  }
  for (const [operator, names] of Object.entries(COMPARISON_NAMES)) {
    for (const name of [operator, ...names])
      tests[name] = (value, call) => COMPARISONS[operator as Comparison](value, other(call))
  }
  return tests
}
