import fc from 'fast-check'
import {expect, test} from 'vitest'
import {createCookiecutterJinja} from '../../src/engines/jinja/cookiecutter.ts'
import {createRustLiquid} from '../../src/engines/liquid/rust.ts'
import {createX402Liquid} from '../../src/engines/liquid/x402.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'

const options = {root: '.', limits: DEFAULT_LIMITS, clock: new Date(0), seed: 'seed', warn() {}}
const answers = (name) => ({name, on: true, off: false, empty_text: '', list: ['a', 'b'], items: 'x', port: 1.5})

const TEXTS = ['text', ' \r\n', '\r', '\n', '$', '{', '}', '%', '#', '{# note #}']
const OUTPUTS = [
  '{{ @name }}',
  '{{ @list }}',
  '{{ @on }}',
  '{{ @port }}',
  '{{ @unset }}',
  '{{ @name -}}',
  '{{\t@name}}',
  '{{}}',
]
const OPENINGS = ['@on', '@off', '@unset', '@empty_text', '@name == "app"', '@name != "app"', '@off or @on', '']
const BRANCHES = ['elsif @on', 'elif @on', 'else', 'else @on', 'endif', 'endif', 'endif', 'endif\t']

// `other` is a tag that the shortcut does not know, which sends a file to the whole engine.
const DIALECTS = {
  x402: {
    create: createX402Liquid,
    own: ['{{name|upcase}}', '{{ unset | default: "%}" }}', '{% if name | size %}'],
    other: '{% assign other = 1 %}',
  },
  'cargo-generate': {
    create: createRustLiquid,
    own: ['{{name|upcase}}', '{{ name | snake_case }}', '{{ name | no_such_case }}', '{{ true }}'],
    other: '{% assign other = 1 %}',
  },
  cookiecutter: {
    create: createCookiecutterJinja,
    own: ['{{@name|upper}}', '{% if not @on %}', '{{ @items }}', '{{ cookiecutter.update({"on": not @on}) }}'],
    other: '{% set other = 1 %}',
    prefix: 'cookiecutter.',
    numRuns: 400,
  },
}

test.each(Object.entries(DIALECTS))('in %s, the shortcut gives what the whole engine gives', (_, dialect) => {
  const {create, own, other, prefix = '', numRuns = 2000} = dialect
  const opening = fc.constantFrom(...OPENINGS.map((condition) => `{% if ${condition} %}`))
  const piece = fc.constantFrom(...TEXTS, ...OUTPUTS, ...own, ...BRANCHES.map((branch) => `{% ${branch} %}`))
  const block = fc.tuple(opening, piece, piece).map((parts) => `${parts.join('')}{% endif %}`)
  const file = fc.array(fc.oneof(piece, block), {maxLength: 4}).map((all) => all.join('').replaceAll('@', prefix))

  // Each engine keeps its variables from file to file, as in a project.
  const [quick, whole] = ['', other].map((start) => {
    const [engine, values] = [create(options), answers('app')]
    const variables = prefix ? {cookiecutter: values} : values
    return (text) => {
      try {
        return engine.render(start + text, variables, 'file').replace(other, '')
      } catch (error) {
        return error.code
      }
    }
  })
  fc.assert(
    fc.property(file, (text) => void expect(quick(text)).toBe(whole(text))),
    {seed: 402, numRuns},
  )
})

test('a variable that a script changes is read anew in the next file', () => {
  const [engine, variables] = [createRustLiquid(options), answers('first')]
  const before = engine.render('{{ name }}', variables, 'a')
  variables.name = 'second'
  expect([before, engine.render('{{ name }}', variables, 'b')]).toEqual(['first', 'second'])
})
