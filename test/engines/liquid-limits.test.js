import {describe, expect, test} from 'vitest'
import {createRustLiquid} from '../../src/engines/liquid/rust.ts'
import {createX402Liquid} from '../../src/engines/liquid/x402.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'

const SMALL = {...DEFAULT_LIMITS, steps: 20_000, rendered_file_bytes: 1_000_000, milliseconds: 60_000}
const repeat = (times, body) => `{% for i in (1..${times}) %}${body}{% endfor %}`

describe.each([
  ['x402', createX402Liquid],
  ['cargo-generate', createRustLiquid],
])("%s's Liquid", (_, create) => {
  const render = (text, limits) =>
    create({root: import.meta.dirname, limits, clock: new Date(0), warn: expect.fail}).render(text, {s: 'ab'}, 'a.txt')
  const passing = (limit) =>
    expect.objectContaining({
      code: 'limit-exceeded',
      file: 'a.txt',
      line: 1,
      message: expect.stringContaining(`"${limit}"`),
    })

  test.each([
    ['a huge range', 'steps', repeat(99_999_999_999, '')],
    ['nested loops', 'steps', repeat(1000, repeat(1000, ''))],
    ['a doubling list', 'steps', `{% assign l = s | split: "," %}${repeat(99, '{% assign l = l | concat: l %}')}`],
    ['a long text split up', 'steps', `${repeat(15, '{% assign s = s | append: s %}')}{{ s | split: "" }}`],
    ['a doubling text', 'rendered_file_bytes', repeat(99, '{% assign s = s | append: s %}')],
    ['a doubling capture', 'rendered_file_bytes', repeat(99, '{% capture s %}{{ s }}{{ s }}{% endcapture %}')],
    ['a squaring replace', 'rendered_file_bytes', repeat(99, '{% assign s = s | replace: "a", s | append: "a" %}')],
    ['long output', 'rendered_file_bytes', repeat(2000, 'x'.repeat(1000))],
    ['a wide date', 'rendered_file_bytes', '{{ "now" | date: "%400000000Y" }}'],
    ['deep blocks', 'depth', '{% if s %}'.repeat(20_000)],
    ['deep brackets', 'depth', `{{ ${'s['.repeat(20_000)}0${']'.repeat(20_000)} }}`],
  ])('stops %s by the limit %s', (_name, limit, text) => {
    expect(() => render(text, SMALL)).toThrow(passing(limit))
  })

  test('stops when the time is up', () => {
    expect(() => render(repeat(2000, repeat(2000, '')), {...DEFAULT_LIMITS, milliseconds: 1})).toThrow(
      passing('milliseconds'),
    )
  })

  test('renders a long file with more tags than the limit has steps', () => {
    expect(render('{% if s %}{{ s | upcase }}{% endif %}\n'.repeat(20_000), SMALL)).toBe('AB\n'.repeat(20_000))
  })
})
