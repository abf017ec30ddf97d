import fc from 'fast-check'
import {expect, test} from 'vitest'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {checkAnswer} from '../../src/template/answers.ts'

const RUNS = {seed: 402, numRuns: 1000}
const check = (question, raw) => checkAnswer({name: 'q', ...question}, raw, DEFAULT_LIMITS)

const WORDS = [
  'a',
  'A',
  ' a ',
  'b',
  'a,b',
  '1',
  '1.0',
  'true',
  'No',
  '',
  '-0',
  '1e3',
  '1e999',
  '2028-02-29',
  '2027-02-29',
]
const word = fc.constantFrom(...WORDS, '{"a": 1e999}', '{"__proto__": [1]}', '[]', '+012345-01', import.meta.filename)
const scalar = fc.oneof(word, word, fc.string(), fc.boolean(), fc.integer({min: -2, max: 3}), fc.double(), fc.date())
/** Whatever a flag, a TOML, JSON or YAML file, a plugin or a caller of the library can hand over. */
const anyAnswer = fc.oneof(
  scalar,
  scalar,
  fc.array(scalar, {maxLength: 3}),
  fc.dictionary(word, scalar, {maxKeys: 2}),
  fc.anything({maxDepth: 1}),
)

const choices = fc.uniqueArray(fc.record({value: fc.oneof(word, fc.nat(2)), label: word}, {requiredKeys: ['value']}), {
  minLength: 1,
  selector: ({value}) => String(value),
})
const bounds = {
  min: fc.option(fc.nat(1), {nil: undefined}),
  max: fc.option(fc.integer({min: 1, max: 3}), {nil: undefined}),
}
const ofType = (type, more) => fc.record({type: fc.constant(type), ...more})
const question = fc.oneof(
  ...['string', 'text', 'editor', 'secret', 'boolean', 'date', 'file', 'json'].map((type) => ofType(type)),
  ofType('string', {pattern: fc.constant('^[a-z]+$')}),
  ofType('number', {...bounds, integer: fc.boolean()}),
  ofType('enum', {choices}),
  ofType('multiselect', {...bounds, choices}),
)

const within = (amount, {min, max}) => !(amount < min) && !(amount > max)
const isChoice = (value, {choices}) => choices.some((it) => it.value === value)
const isText = (value, {pattern = ''}) => typeof value === 'string' && new RegExp(pattern).test(value)

function isDay(value) {
  const [, year, month, day] = (/^(\d{4})-(\d\d)-(\d\d)$/.exec(value) ?? []).map(Number)
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return day >= 1 && day <= [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1]
}

const HAS_TYPE = {
  boolean: (value) => typeof value === 'boolean',
  number: (value, it) => (it.integer ? Number.isInteger(value) : Number.isFinite(value)) && within(value, it),
  enum: isChoice,
  multiselect: (list, it) =>
    list.every((value) => isChoice(value, it)) && new Set(list).size === list.length && within(list.length, it),
  date: isDay,
  file: (value) => value === import.meta.filename,
  json: (value) => Object.prototype.toString.call(value) === '[object Object]',
}

test('an answer of any origin is refused in words, or has its declared type and converts to itself', () => {
  const accepted = new Set()
  const property = fc.property(question, anyAnswer, (asked, raw) => {
    const verdict = check(asked, raw)
    if (!('value' in verdict)) return void expect(verdict.expected).toMatch(/\w/)
    accepted.add(asked.type)
    expect((HAS_TYPE[asked.type] ?? isText)(verdict.value, asked)).toBe(true)
    expect(check(asked, verdict.value)).toEqual(verdict)
    // An update reads it from the record.
    expect(check(asked, JSON.parse(JSON.stringify(verdict.value)))).toEqual(verdict)
  })
  const examples = [
    [{type: 'file'}, import.meta.filename],
    [{type: 'date'}, '+012345-01'],
    [{type: 'string'}, new Date(NaN)],
    [{type: 'number'}, '-0'],
    [{type: 'json'}, {day: new Date(0)}],
    [{type: 'json'}, '{"a": 1e999}'],
  ]
  fc.assert(property, {...RUNS, examples})
  expect(accepted.size).toBe(11)
})

test('a value means the same from a file as typed after --define', () => {
  const plain = fc.oneof(fc.boolean(), fc.integer({min: -2, max: 3}), fc.double())
  const property = fc.property(question, plain, (asked, value) => {
    expect(check(asked, `${value}`)).toEqual(check(asked, value))
  })
  fc.assert(property, {...RUNS, numRuns: 300})
})
