import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {afterAll, describe, expect, test} from 'vitest'
import {createCookiecutterJinja} from '../../src/engines/jinja/cookiecutter.ts'
import {JinjaRuntime} from '../../src/engines/jinja/runtime.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {ANSWERS, CLOCK, FILES, OUT_OF_RANGE, REJECTED, RENDERED} from './jinja.cases.js'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-jinja-'))
const root = path.join(folder, 'template')
const OWN_FILES = {'again.txt': '{% include "again.txt" %}', 'broken.txt': '\n\n{{ cookiecutter.gone }}'}
fs.mkdirSync(root)
fs.writeFileSync(path.join(folder, 'outside.txt'), 'private')
for (const [name, text] of Object.entries({...FILES, ...OWN_FILES})) fs.writeFileSync(path.join(root, name), text)
afterAll(() => fs.rmSync(folder, {recursive: true}))

// A slow machine must not turn another limit into the one on time.
const limits = {...DEFAULT_LIMITS, milliseconds: 60_000, steps: 50_000, rendered_file_bytes: 1_000_000}
const engineWith = (options) => createCookiecutterJinja({root, limits, clock: CLOCK, seed: 'seed', ...options})
const render = (text, engine = engineWith(), origin = 'page.html') =>
  engine.render(text, {cookiecutter: structuredClone(ANSWERS)}, origin)

function errorOf(work) {
  try {
    return {output: work()}
  } catch (error) {
    return {...error, message: error.message}
  }
}

describe("cookiecutter's Jinja", () => {
  test.for(RENDERED)('renders as Jinja2 does: %j', ([text, output, settings]) => {
    expect(render(text, engineWith({settings}))).toBe(output)
  })

  test.for(OUT_OF_RANGE)('says what is out of range: %j', ([text, code, reason]) => {
    expect(errorOf(() => render(text))).toMatchObject({code, message: expect.stringContaining(reason), line: 1})
  })

  test('inspects a chain that is longer than the stack is deep', () => {
    const {problems} = engineWith().inspect(`{{ 1${'+1'.repeat(15_000)} }}`, 'page.html')
    expect(problems).toMatchObject([{code: 'limit-exceeded', line: 1}])
  })

  test.for(REJECTED)('rejects, as Jinja2 does: %j', (text) => {
    expect(errorOf(() => render(`\n${text}`))).toMatchObject({exitCode: 3, file: 'page.html', line: 2})
  })

  test.for([
    ["{{ 'a'|urlize }}", 'urlize'],
    ['{{ cookiecutter.name.lower }}', 'function'],
    ["{{ '你'|slugify }}", '你'],
    ["{{ ''.__class__ }}", '__class__'],
    ['{% autoescape true %}{% endautoescape %}', 'autoescape'],
  ])('refuses by name what it cannot match: %j', ([text, name]) => {
    const message = expect.stringContaining(name)
    expect(errorOf(() => render(text))).toMatchObject({code: 'jinja-unsupported', message, line: 1})
  })

  test('refuses a setting that it cannot honour', () => {
    expect(() => engineWith({settings: {line_statement_prefix: '#'}})).toThrow('line_statement_prefix')
  })

  test('names the nearest variable, and the included file at fault', () => {
    expect(errorOf(() => render('{{ cookiecutter.nmae }}')).fix).toContain('Did you mean "name"?')
    expect(errorOf(() => render('{% include "broken.txt" %}'))).toMatchObject({file: 'broken.txt', line: 3})
  })

  test('includes nothing from outside the template', () => {
    expect(errorOf(() => render('{% include "../outside.txt" %}')).code).toBe('path-outside-template')
  })

  test('turns every line ending into LF, with tags or without', () => {
    expect([render('a\r\nb\r'), render('{{ 1 }}\r\nb\r')]).toEqual(['a\nb\n', '1\nb\n'])
  })

  test('keeps a change to the context for the texts after it', () => {
    const [engine, variables] = [engineWith(), {cookiecutter: {a: 'x'}}]
    engine.render('{{ cookiecutter.update({"b": [1]}) }}', variables, 'hook.py')
    expect(engine.render('{{ cookiecutter.a }}{{ cookiecutter.b }}', variables, 'next.txt')).toBe('x[1]')
  })

  test('draws random values that repeat for a seed and a file only', () => {
    const text = '{{ uuid4() }} {{ random_ascii_string(12) }}'
    expect(render(text)).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12} [a-zA-Z]{12}$/)
    const drawn = [render(text), render(text), render(text, engineWith({seed: 'b'})), render(text, undefined, 'b')]
    expect(new Set(drawn).size).toBe(3)
  })

  test.for([
    ['{% for a in range(999) %}{% for b in range(999) %}{% endfor %}{% endfor %}', 'steps'],
    ['{{ range(10**12)|length }}', 'steps'],
    ["{{ 'a' * 10**10 }}", 'rendered_file_bytes'],
    [
      "{% set n = namespace(s='a') %}{% for i in range(99) %}{% set n.s = n.s ~ n.s %}{% endfor %}",
      'rendered_file_bytes',
    ],
    ["{% set s = 'a' * 400000 %}{% for i in range(999) %}{{ s }}{% endfor %}", 'rendered_file_bytes'],
    ['{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', 'depth'],
    ['{% include "again.txt" %}', 'depth'],
    ['{% set l = [] %}{% do l.append(l) %}{{ l }}', 'depth'],
    [`{{ ${'('.repeat(200)}1${')'.repeat(200)} }}`, 'depth'],
    ['{% if 1 %}'.repeat(200), 'depth'],
  ])('stops at a limit and works afterwards: %#', ([text, limit]) => {
    const engine = engineWith()
    expect(() => render(text, engine)).toThrow(`the limit "${limit}"`)
    expect(render('{{ 1 }}', engine)).toBe('1')
  })

  test('lists the answers that a text reads, and its problems', () => {
    const text = `{% set own = cookiecutter.a %}{{ own }}{{ cookiecutter['b']|nope }}
{{ cookiecutter.get('c') }}{{ cookiecutter.d|default(1) }}{{ cookiecutter.items() }}{{ stray }}{% include 'broken.txt' %}`
    const {uses, problems} = engineWith().inspect(text, 'a.txt')
    expect(uses.map(({name, file, line, optional}) => `${file}:${line} ${name}${optional ? '?' : ''}`)).toEqual([
      'a.txt:1 a',
      'a.txt:1 b',
      'a.txt:2 c?',
      'a.txt:2 d?',
      'a.txt:2 stray',
      'broken.txt:3 gone',
    ])
    expect(problems).toMatchObject([{code: 'unknown-filter', file: 'a.txt', line: 1}])
  })
})

describe('the runtime', () => {
  const run = (text, bindings = {}) => new JinjaRuntime({root, limits}).render(text, 'a.html', () => bindings)

  test('calls filters, includes by a computed name and escapes nothing', () => {
    const bindings = {variables: {v: '<', file: 'part.html'}, filters: {twice: (text) => text + text}}
    expect(run('{{ v|twice }}{% include file %}', bindings)).toBe('<<<<&>\n')
  })

  test('reports what a filter throws, with its line', () => {
    const filters = {parse: (text) => JSON.parse(text)}
    expect(errorOf(() => run('\n{{ "{"|parse }}', {filters}))).toMatchObject({code: 'render-failed', line: 2})
  })

  test('stops a text that doubles inside minijinja', () => {
    const text = '{% set n = namespace(s="a") %}{% for i in range(99) %}{% set n.s = n.s ~ n.s %}{% endfor %}'
    expect(() => run(text)).toThrow('the limit "rendered_file_bytes"')
  })
})
