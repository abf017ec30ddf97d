import {expect, test} from 'vitest'
import {compileFnmatch} from '../src/plugins/formats/cookiecutter/fnmatch.ts'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {compilePattern, withinTimeLimit} from '../src/system/pattern.ts'

test('a pattern too large to run is a fault of the template', () => {
  expect(() => compilePattern('a'.repeat(40_000))).toThrow(new SyntaxError('it is longer than 10000 characters'))
  const huge = new RegExp('a'.repeat(70_000))
  expect(() => withinTimeLimit(() => huge.test('a'), DEFAULT_LIMITS, 'Matching')).toThrow(
    expect.objectContaining({code: 'invalid-pattern', exitCode: 3}),
  )
})

test('to fnmatch, any number of brackets that never close are plain characters', () => {
  const brackets = '['.repeat(200_000)
  const matches = compileFnmatch(`[ab]${brackets}*`)
  expect([matches(`b${brackets}.png`), matches('b[')]).toEqual([true, false])
})
