import {expect, test} from 'vitest'
import {createTera} from '../../src/engines/tera/index.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {ANSWERS, CASES} from './tera-cases.js'

const limits = {...DEFAULT_LIMITS, steps: 100_000, rendered_file_bytes: 1_000_000}
const clock = new Date('2024-02-29T12:00:00Z')
const tera = createTera({root: import.meta.dirname, limits, clock, seed: 'seed', warn: () => {}})
const render = (text) => tera.render(text, ANSWERS, 'a.html')

test.each(CASES)('renders %j as Tera does', (text, expected) => {
  expect(render(text)).toBe(expected)
})

test('dates and random numbers repeat, and the environment stays unread', () => {
  expect(render('{{ now(utc=true) }} {{ get_env(name="PATH", default="none") }}')).toBe(
    '2024-02-29T12:00:00+00:00 none',
  )
  expect(render('{{ get_random(end=1000000) }}')).toBe(render('{{ get_random(end=1000000) }}'))
})

test.each([
  ['{{ nmae }}', 'undefined-variable'],
  ['{% macro m() %}{{ nope }}{% endmacro %}\n{{ self::m() }}', 'undefined-variable'],
  ['{{ name | uper }}', 'unknown-filter'],
  ['{{ hobby | join(",") }}', 'template-syntax'],
  ['{% if geek %}\n', 'template-syntax'],
  ['{{ name', 'template-syntax'],
  ['{{ age | upper }}', 'render-failed'],
  [`{{ get_random(end=${'9'.repeat(310)}.0) }}`, 'render-failed'],
  ['{{ "1" | int(base=99) }}', 'render-failed'],
  ['{% include "a" %}', 'unsupported-syntax'],
  ['{% extends "a" %}', 'unsupported-syntax'],
  ['{{ get_env(name="PATH") }}', 'environment-not-readable'],
  ['{{ throw(message="no") }}', 'template-aborted'],
  ['{{ range(end=5, step_by=0) }}', 'limit-exceeded'],
  ['{% set s = "ab" %}{% for i in range(end=99) %}{% set_global s = s ~ s %}{% endfor %}', 'limit-exceeded'],
])('refuses %j with its line', (text, code) => {
  expect(() => render(`\n${text}`)).toThrow(expect.objectContaining({code, file: 'a.html', line: 2}))
})

test('int takes a float that is too large to the nearest whole number of 64 bits', () => {
  expect(render('{{ "1.0e999" | int }} {{ "-1.0e30" | int }}')).toBe('9223372036854775807 -9223372036854775808')
})

test.each([
  ['a long chain', `{{ 1${'+1'.repeat(15_000)} }}`],
  ['keys that double at each level', `{{ ${'hobby['.repeat(40)}age${'] | default(value=0)'.repeat(40)} }}`],
])('stops translating %s', (_, text) => {
  expect(tera.inspect(text, 'a.html').problems).toMatchObject([{code: 'limit-exceeded', file: 'a.html'}])
})

test('stops a macro that calls itself for ever', () => {
  const text = '{% macro m() %}{{ self::m() }}{% endmacro %}{{ self::m() }}'
  expect(() => render(text)).toThrow(expect.objectContaining({code: 'limit-exceeded'}))
})
