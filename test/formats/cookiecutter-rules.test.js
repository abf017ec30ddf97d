import {expect, test} from 'vitest'
import {lineEndingOf} from '../../src/plugins/formats/cookiecutter/contents.ts'
import {compileFnmatch} from '../../src/plugins/formats/cookiecutter/fnmatch.ts'
import {pythonNumber} from '../../src/plugins/formats/cookiecutter/manifest.ts'
import {parseInOrder} from '../../src/system/documents/ordered-json.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {checkAnswer} from '../../src/template/answers.ts'

test.each([
  ['*.html', 'a/b/c.html', true],
  ['*.html', 'c.html.txt', false],
  ['docs/**.rst', 'docs/a/b.rst', true],
  ['docs/', 'docs', false],
  ['?.[ch]', 'a.h', true],
  ['[!a-c]x', 'bx', false],
  ['[!a-c]x', 'dx', true],
  ['[]]', ']', true],
  ['[a', '[a', true],
  ['{{x}}/*', '{{x}}/.y', true],
  ['*a'.repeat(40) + 'b', 'a'.repeat(200), false],
])('the pattern %s on %s gives %s', (pattern, path, expected) => {
  expect(compileFnmatch(pattern)(path)).toBe(expected)
})

test.each([
  ['3.10', '3.1'],
  ['1.0', '1.0'],
  ['1e3', '1000.0'],
  ['1e16', '1e+16'],
  ['0.00001', '1e-05'],
  ['12345678901234567890', '12345678901234567890'],
])('the number %s reads as %s', (written, text) => {
  expect(pythonNumber(written)).toBe(text)
})

test.each([
  ['a\r\nb\r\n', '\r\n'],
  ['a\r\nb\n', '\n'],
  ['a\nb\rc', '\r'],
  [`a\r\n${'b'.repeat(9000)}\n`, '\r\n'],
])('a file gets one line ending, case %#', (source, ending) => {
  expect(lineEndingOf(source)).toBe(ending)
})

test('JSON keeps the order of its keys, also of those that are numbers', () => {
  const text = String.raw`{"b":[1,{"9":null,"1":"\"]"}],"2":true,"__proto__":{}}`
  expect(JSON.stringify(parseInOrder(text, DEFAULT_LIMITS))).toBe(text)
  expect(() => parseInOrder('['.repeat(200) + ']'.repeat(200), DEFAULT_LIMITS)).toThrow(/depth/)
})

test('a json question takes an object, or the text of one, and nothing else', () => {
  const check = (raw) => checkAnswer({name: 'ports', type: 'json'}, raw, DEFAULT_LIMITS)
  for (const raw of ['{"a": 1}', {a: 1}]) expect(check(raw)).toEqual({value: {a: 1}})
  for (const raw of ['[1]', '{a', '', 3, null]) expect(check(raw).expected).toMatch(/a JSON object/)
})
