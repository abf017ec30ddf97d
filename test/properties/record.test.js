import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {expect, test} from 'vitest'
import {readRecord} from '../../src/project/read-record.ts'
import {recordFile} from '../../src/project/record.ts'
import {orderedTable} from '../../src/system/documents/ordered-json.ts'
import {workspace} from '../support/workspace.js'

const RUNS = {seed: 402, numRuns: 100}
const NAMES = [
  '__proto__',
  'constructor',
  'toJSON',
  '10',
  '9',
  '-1',
  'a',
  'A',
  'é',
  'e\u0301',
  '“a”',
  ' a',
  '// a',
  'format_version',
]
const text = fc.oneof(
  fc.constantFrom(...NAMES, '', 'C:\\new', '\uD800', '\uFFFD', '\uFEFF\u00A0', ',]', '\r\n'),
  fc.string({unit: 'binary', maxLength: 4}),
)
const tableOf = (key, value) => fc.array(fc.tuple(key, value), {maxLength: 5}).map(Object.fromEntries)
const number = fc.double({noNaN: true, noDefaultInfinity: true}).map((it) => it + 0)
const scalar = fc.oneof(text, number, fc.boolean(), fc.constant(null))
const word = text.filter((it) => it !== '')
/** The reader refuses control characters in what names the source. */
const address = word.filter((it) => !/[\p{Cc}\p{Cs}]/u.test(it))

const record = fc.record({
  formatVersion: fc.constant(1),
  template: fc.record(
    {name: text, format: word, source: address, ref: address, subfolder: address, version: word},
    {requiredKeys: ['name', 'format', 'source']},
  ),
  name: text,
  answers: tableOf(text, fc.oneof(scalar, fc.array(scalar, {maxLength: 3}), tableOf(text, scalar))),
  options: fc.record({author: text, init: fc.boolean()}, {requiredKeys: []}),
  clock: fc.constant('2027-01-15T08:00:00.000Z'),
  files: tableOf(fc.constantFrom(...NAMES.filter((name) => !name.includes('/')), 'a/b'), fc.constant('sha256:00')),
})

const isTable = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** Tables as Maps, in which no key is special and order does not count. */
function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable)
  return isTable(value) ? new Map(Object.entries(value).map(([key, it]) => [key, comparable(it)])) : value
}

function reversed(value) {
  if (!isTable(value)) return value
  return orderedTable(
    Object.entries(value)
      .map(([key, it]) => [key, reversed(it)])
      .reverse(),
  )
}

test('a record reads back as it was written', async () => {
  const {cwd} = workspace()
  const property = fc.asyncProperty(record, async (written) => {
    const file = recordFile(written)
    fs.writeFileSync(path.join(cwd, file.path), file.contents)
    expect(comparable(await readRecord(cwd))).toEqual(comparable(written))
  })
  await fc.assert(property, RUNS)
})

test("a record's bytes do not depend on the order of its keys", () => {
  const property = fc.property(record, (written) => {
    expect(recordFile(reversed(written)).contents).toBe(recordFile(written).contents)
  })
  fc.assert(property, RUNS)
})
