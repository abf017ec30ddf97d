import {describe, expect, test} from 'vitest'
import {createRustLiquid} from '../../src/engines/liquid/rust.ts'
import {sanitizeFileName} from '../../src/engines/liquid/rust/file-name.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {COPIED, REFUSED, RENDERED, VARIABLES} from './liquid-rust.cases.js'

function setUp(filters) {
  const warnings = []
  const clock = new Date('2031-12-31T23:59:59.250Z')
  const engine = createRustLiquid({limits: DEFAULT_LIMITS, clock, warn: (message) => warnings.push(message), filters})
  return {engine, warnings, render: (text) => engine.render(text, {...VARIABLES}, 'a.txt')}
}

describe.each(Object.entries(RENDERED))('%s', (_, cases) => {
  test.each(cases)('%j gives the bytes that cargo-generate gives', (text, expected) => {
    const {render, warnings} = setUp()
    expect(render(text)).toBe(expected)
    expect(warnings).toEqual([])
  })
})

test.each(COPIED)('%j is copied as written, with a warning', (text) => {
  const {render, warnings} = setUp()
  expect(render(`\n${text}`)).toBe(`\n${text}`)
  expect(warnings).toEqual([expect.stringMatching(/^a\.txt is copied as written, because line 2 /)])
})

test.each(REFUSED)('%j is refused with its file and line', (text) => {
  const {render, engine} = setUp()
  const facts = {code: expect.stringMatching(/^(template-syntax|unknown-(tag|filter))$/), file: 'a.txt', line: 2}
  expect(() => render(`first\r\n${text}`)).toThrow(expect.objectContaining(facts))
  expect(engine.inspect(`first\r\n${text}`, 'a.txt').problems).toMatchObject([facts])
})

test('a missing variable that one file prints is true in later files', () => {
  const {render} = setUp()
  expect(['{% if x %}1{% endif %}', '{{ x }}', '{% if x %}3{% endif %}'].map(render)).toEqual(['', '', '3'])
})

test('"now" is the clock, in UTC', () => {
  expect(setUp().render('{{ "now" | date: "%F %T.%L" }}')).toBe('2031-12-31 23:59:59.250')
})

test('lists, tables and numbers among the variables print as in Rust', () => {
  const variables = {list: ['a', 2, 0.5, null], rows: [{id: 2, on: true}, {id: 1}], count: 7}
  const text =
    '{{ list }} {{ rows | sort: "id" | map: "id" }} {{ rows | where: "on" | size }} {{ count | divided_by: 2 }}'
  expect(setUp().engine.render(text, variables, 'a.txt')).toBe('a20.5 12 1 3')
})

test.each([
  ['{{ my-name | snake_case }}.rs', 'my_cool_app.rs'],
  ['{{ "../a" }}', '.._a'],
  ['{{ ".." }}', '_'],
  ['a:b?', 'a_b_'],
  ['{{ missing }}', ''],
  ['{{ s.x | upcase }}', '{{ s.x _ upcase }}'],
  ['é'.repeat(200), 'é'.repeat(127)],
])('the name %s becomes %s', (name, expected) => {
  expect(setUp().engine.renderName(name, VARIABLES, name)).toBe(expected)
})

test('on Windows a name also loses device names and trailing dots', () => {
  expect(['CON.txt', 'a. ', 'console'].map((name) => sanitizeFileName(name, true))).toEqual(['_', 'a_', 'console'])
})

test('inspecting lists what is read and not set', () => {
  const text =
    '{% assign own = a %}{{ own }}{% if b == c %}\n{% for i in d %}{{ i[e] }}{{ forloop.index }}{% endfor %}{% endif %}{{ i | default: 1 }}'
  const {uses} = setUp().engine.inspect(text, 'a.txt')
  expect(uses.map(({name, line, optional}) => `${name}${optional ? '?' : ''}:${line}`).join(' ')).toBe(
    'a:1 b?:1 c?:1 d:2 e:2 i?:2',
  )
})

describe('the rhai filter', () => {
  const text = '{{ late }}\n{{ "a.rhai" | rhai }} {{ "b.rhai" | rhai | upcase }}'

  test('can be supplied, and each call of an async one runs once', async () => {
    const calls = []
    const {render, engine} = setUp({rhai: async (script) => `ran${calls.push(script)}`})
    expect(await render(text)).toBe('\nran1 RAN2')
    expect(calls).toEqual(['a.rhai', 'b.rhai'])
    expect(engine.inspect(text, 'a.txt').problems).toEqual([])
  })

  test('can set a variable that the file goes on to print', () => {
    const {render} = setUp({rhai: (_, {variables}) => (variables.late = 'set')})
    expect(render('{{ "a.rhai" | rhai }} {{ late }}')).toBe('set set')
  })

  test('has the file copied as written when it fails', async () => {
    const {render, warnings} = setUp({rhai: () => Promise.reject(new Error('no such script'))})
    expect(await render(text)).toBe(text)
    expect(warnings).toEqual([expect.stringContaining('no such script')])
  })
})
