import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {afterAll, expect, test} from 'vitest'
import {inputAt} from '../fuzz/inputs.js'
import {judge} from '../fuzz/oracle.js'
import documents from '../fuzz/targets/documents.js'
import patterns from '../fuzz/targets/patterns.js'
import rhai from '../fuzz/targets/rhai.js'
import {templateError} from '../src/system/errors.ts'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-fuzz-test-'))
afterAll(() => fs.rmSync(folder, {recursive: true}))

const RUN = path.join(import.meta.dirname, '../fuzz/run.js')
const fuzz = (...args) => spawnSync(process.execPath, [RUN, '--seed', '1', ...args], {encoding: 'utf8'})

function targetWith(name, fields) {
  const file = path.join(folder, `${name}.js`)
  fs.writeFileSync(path.join(folder, 'package.json'), '{"type": "module"}')
  fs.writeFileSync(file, `export default {tokens: ['a'], ${fields}}`)
  return file
}

test('a short run of a real target is clean, and tells how many inputs got past the parser', () => {
  const {status, stdout} = fuzz('rhai', '--inputs', '100')
  expect(stdout).toMatch(/^rhai: 100 inputs, [3-9]\d% parsed, \d+% gave a result, 0 findings$/m)
  expect(status).toBe(0)
})

test('a target that throws is reported once, with its smallest input', () => {
  const run = `run(text) { if (text.includes('!')) null.a }`
  const target = targetWith('throws', `seeds: ['one ! two'], grammar: {start: ['a!b', 'c']}, ${run}`)
  const {status, stdout} = fuzz(target, '--inputs', '50')
  expect(stdout).toMatch(/uncoded: TypeError: Cannot read.*\n {2}input: "!"\n[^]*50 inputs.* 1 findings/)
  expect(status).toBe(1)
})

test('a target that hangs is stopped and reported', () => {
  const target = targetWith('hangs', `seeds: [''], write: () => '', cpuSeconds: 0.2, run() { for (;;); }`)
  const {status, stdout} = fuzz(target, '--inputs', '1')
  expect(stdout).toContain('\nhang\n')
  expect(status).toBe(1)
})

test.each([
  ['a YAML key that is a list', documents, 'yaml:? []'],
  ['a glob of 50,000 nested braces', patterns, '{'.repeat(50_000) + '}'.repeat(50_000)],
])('%s, once a finding, is none', async (_, target, input) => {
  expect((await judge(target, input)).fault).toBeUndefined()
})

test('a seed decides the inputs', () => {
  const inputs = (seed) => Array.from({length: 20}, (_, index) => inputAt(rhai, seed, index))
  expect(inputs(1)).toEqual(inputs(1))
  expect(inputs(1)).not.toEqual(inputs(2))
})

test.each([
  [{}, undefined],
  [{code: 'internal-error'}, 'uncoded'],
  [{cause: new TypeError('a slip')}, 'disguised'],
  [{message: 'This cannot be rendered: Invalid array length.'}, 'disguised'],
])('an error with %o is judged as %s', async (facts, kind) => {
  const error = templateError({code: 'render-failed', message: 'No.', fix: 'Mend it.', ...facts})
  const {fault} = await judge({run: () => Promise.reject(error)}, '')
  expect(fault?.split(':')[0]).toBe(kind)
})

test('a change to Object.prototype is reported and undone', async () => {
  const {fault} = await judge({run: () => Object.assign(Object.prototype, {added: 1})}, '')
  expect(fault).toMatch(/^pollution/)
  expect({}.added).toBeUndefined()
})
