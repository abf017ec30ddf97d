import {isTable} from '../system/documents/document.js'
import {parseInOrder} from '../system/documents/ordered-json.js'
import type {Limits} from '../system/limits.js'
import {didYouMean} from '../system/nearest.js'
import {expandHome, statOf} from '../system/paths.js'
import {matchesPattern} from '../system/pattern.js'
import type {Choice, Question, QuestionType, Value} from './model.js'

/** An accepted value, or what was expected instead, worded to follow "must be". */
export type Verdict = {value: Value} | {expected: string; suggestion?: string}

type Converter = (raw: unknown, question: Question, limits: Limits) => Verdict

const TRUE_WORDS = ['true', 'yes', 'y', '1']
const FALSE_WORDS = ['false', 'no', 'n', '0']

function scalarText(raw: unknown): string | undefined {
  if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? undefined : raw.toISOString()
  return typeof raw === 'string' || typeof raw === 'number' || typeof raw === 'boolean' ? String(raw) : undefined
}

function bounds({min, max}: Question): string {
  if (min !== undefined && max !== undefined) return ` from ${min} to ${max}`
  if (min !== undefined) return ` of at least ${min}`
  return max === undefined ? '' : ` of at most ${max}`
}

function isWithinBounds(amount: number, {min = -Infinity, max = Infinity}: Question): boolean {
  return amount >= min && amount <= max
}

const toText: Converter = (raw, question, limits) => {
  const text = scalarText(raw)
  const {pattern, patternHint} = question
  if (text === undefined) return {expected: 'text'}
  if (pattern === undefined || matchesPattern(pattern, text, limits)) return {value: text}
  return {expected: patternHint ?? `text that matches ${pattern}`}
}

const toBoolean: Converter = (raw) => {
  const word = scalarText(raw)?.trim().toLowerCase() ?? ''
  if (TRUE_WORDS.includes(word) || FALSE_WORDS.includes(word)) return {value: TRUE_WORDS.includes(word)}
  return {expected: 'true or false (or yes, no, y, n, 1, 0)'}
}

const toNumber: Converter = (raw, question) => {
  const text = scalarText(raw)?.trim() ?? ''
  const number = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN
  const isExact = question.integer ? Number.isSafeInteger(number) : Math.abs(number) <= Number.MAX_SAFE_INTEGER
  // Adding zero turns -0, which the record cannot hold, into 0.
  if (isExact && isWithinBounds(number, question)) return {value: number + 0}
  return {expected: `a ${question.integer ? 'whole ' : ''}number${bounds(question)}`}
}

/** By value first; then by label or in another letter case, where that leaves no doubt. */
function findChoice(text: string, choices: Choice[]): Choice | undefined {
  const exact = choices.find(({value}) => String(value) === text)
  if (exact) return exact
  const fold = (it: string): string => it.normalize('NFC').toLowerCase()
  const folded = fold(text.trim())
  const loose = choices.filter(({value, label}) =>
    [String(value), label].some((it) => it !== undefined && fold(it) === folded),
  )
  return loose.length === 1 ? loose[0] : undefined
}

const toChoice: Converter = (raw, {choices = []}) => {
  const text = scalarText(raw)
  const choice = text === undefined ? undefined : findChoice(text, choices)
  if (choice) return {value: choice.value}
  const values = choices.map(({value}) => String(value))
  return {expected: `one of: ${values.join(', ')}`, suggestion: didYouMean(text ?? '', values)}
}

function listItems(raw: unknown, choices: Choice[]): unknown[] {
  if (Array.isArray(raw)) return raw
  const text = scalarText(raw)
  if (text === undefined || findChoice(text, choices)) return [raw]
  return text.split(',').filter((item) => item.trim() !== '')
}

const toChoices: Converter = (raw, question, limits) => {
  const picked = new Set<Value>()
  for (const item of listItems(raw, question.choices ?? [])) {
    const verdict = toChoice(item, question, limits)
    if ('expected' in verdict) return {...verdict, expected: verdict.expected.replace('one of', 'a list out of')}
    picked.add(verdict.value)
  }
  return isWithinBounds(picked.size, question) ? {value: [...picked]} : {expected: `a list${bounds(question)} choices`}
}

const toDate: Converter = (raw) => {
  const text =
    scalarText(raw)
      ?.trim()
      .slice(0, raw instanceof Date ? 10 : undefined) ?? ''
  const day = new Date(`${text}T00:00:00Z`)
  // Date rolls 30 February over into March, so the day has to survive the round trip.
  const exists = /^\d/.test(text) && !Number.isNaN(day.getTime()) && day.toISOString().slice(0, 10) === text
  return exists ? {value: text} : {expected: 'a date written as YYYY-MM-DD'}
}

const toFile: Converter = (raw, question, limits) => {
  const text = scalarText(raw)
  const isOptional = text === '' && question.default === ''
  if (isOptional) return {value: ''}
  if (text !== undefined && statOf(expandHome(text))?.isFile()) return toText(text, question, limits)
  return {expected: 'the path of a file that exists'}
}

/** Undefined for what JSON cannot hold, and so neither can the record: an infinity, or a table within itself. */
function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value, (_key, member: unknown) => {
      if (typeof member === 'number' && !Number.isFinite(member)) throw new RangeError('JSON has no such number.')
      return member
    })
  } catch {
    return undefined
  }
}

const toObject: Converter = (raw, _question, limits) => {
  const json = toJson(typeof raw === 'string' ? parseInOrder(raw, limits) : raw)
  const value = json === undefined ? undefined : parseInOrder(json, limits)
  return isTable(value) ? {value: value as Value} : {expected: 'a JSON object, such as {"key": "value"}'}
}

const CONVERTERS: Record<QuestionType, Converter> = {
  string: toText,
  text: toText,
  editor: toText,
  secret: toText,
  boolean: toBoolean,
  number: toNumber,
  enum: toChoice,
  multiselect: toChoices,
  date: toDate,
  file: toFile,
  json: toObject,
}

/** The one checker: converts an answer of any origin to its question's type and holds it to the rules. */
export function checkAnswer(question: Question, raw: unknown, limits: Limits): Verdict {
  if (raw === null && question.default === null) return {value: null}
  const verdict = CONVERTERS[question.type](raw, question, limits)
  const expected = 'value' in verdict ? question.rule?.(verdict.value) : undefined
  return expected === undefined ? verdict : {expected}
}
