import {isX402Error} from '../../../system/errors.js'
import {Fault, wrongType} from '../errors.js'
import {Cursor} from '../cursor.js'
import {tokenize} from '../lexer.js'
import {isNumber, unary} from '../operators.js'
import {debugRhai, fitsInteger, type RhaiMap, type RhaiValue, sortedEntries, textOf} from '../values.js'
import type {Call, Package} from './native.js'

const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
])

function toJson(value: RhaiValue): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`
  if (value instanceof Map)
    return `{${sortedEntries(value)
      .map(([key, item]) => `${toJson(key)}:${toJson(item)}`)
      .join(',')}}`
  return textOf(value) === undefined ? debugRhai(value) : JSON.stringify(textOf(value))
}

/** Rhai reads JSON with its own lexer: comments and bare keys pass, and 1.0 stays a float. */
function read(cursor: Cursor): RhaiValue {
  if (cursor.accept('[')) return cursor.nested(() => cursor.list(']', () => read(cursor)))
  if (cursor.accept('{') || cursor.accept('#{'))
    return new Map(cursor.nested(() => cursor.list('}', () => readEntry(cursor))))
  const isNegative = cursor.accept('-')
  const {kind, text, value} = cursor.token
  if (isNegative ? !isNumber(value) : kind !== 'literal' && !WORDS.has(text)) cursor.expected('a value')
  cursor.next()
  const plain = typeof value === 'bigint' && !fitsInteger(value) ? Number(value) : value
  return isNegative ? unary('-', plain) : (WORDS.get(text) ?? plain)
}

function readEntry(cursor: Cursor): [string, RhaiValue] {
  const key = typeof cursor.token.value === 'string' ? (cursor.next().value as string) : cursor.name()
  cursor.expect(':')
  return [key, read(cursor)]
}

function parseJson({budget}: Call, text: string): RhaiValue {
  budget.items(text.length)
  try {
    const cursor = new Cursor(tokenize(text, budget.file), budget.file, budget.limits)
    const value = read(cursor)
    return cursor.token.kind === 'end' ? value : cursor.expected('the end')
  } catch (error) {
    if (!isX402Error(error)) throw error
    if (error.code !== 'rhai-syntax') throw budget.exceeded('depth', 'The nesting of the JSON')
    throw new Fault('Runtime', `Line ${error.line} of the JSON is not valid. ${error.message}`, 'Correct the JSON.')
  }
}

export const JSON_FUNCTIONS: Package = {
  'to_json map': ({budget}, map: RhaiMap) => {
    budget.quoting(map)
    return toJson(map)
  },
  'parse_json string': (call, text: string) => {
    const value = parseJson(call, text)
    if (!(value instanceof Map)) throw wrongType('a JSON object', value)
    return value
  },
}
