import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import toml from 'toml'
import fc from 'fast-check'
import {afterAll, describe, expect, test} from 'vitest'
import {RESERVED_NAMES} from '../../src/engines/liquid/reserved.ts'
import {createX402Liquid} from '../../src/engines/liquid/x402.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {writeTree} from '../support/workspace.js'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-liquid-'))
afterAll(() => fs.rmSync(folder, {recursive: true}))
const root = path.join(folder, 'template')
writeTree(root, {
  '../private.txt': 'private',
  'parts/head.txt': '\uFEFF# {{ name }}{% include "./tail" %}',
  'parts/tail.liquid': '!',
  'parts/typo.txt': '\n{{ nmae }}',
  'parts/greet.txt': 'Hi {{ who }}',
  'parts/self.txt': '{% include "parts/self.txt" %}',
  'frame.txt': '<{% block %}{% endblock %}>',
})
fs.symlinkSync(folder, path.join(root, 'out'), 'junction')

const liquid = createX402Liquid({
  root,
  limits: DEFAULT_LIMITS,
  clock: new Date('2031-06-15T12:00:00Z'),
  explainUnset: (name) => (name === 'skipped' ? 'It is asked only with Docker.' : undefined),
})
const variables = {
  name: 'my-app',
  price: 5,
  env: 'prod',
  docker: true,
  db: 'postgres',
  plans: [{cost: 3}],
  matrix: {size_gb: 1},
}
const render = (text) => liquid.render(text, variables, 'a.txt')
const throwsWith = (facts) => expect.objectContaining(facts)

test.each([
  ['{{ name | uppercase }} {{ "AB" | lowercase }} {{ name | pascal_case }}', 'MY-APP ab MyApp'],
  ['{{ plans | json }} {{ plans | toml }} {{ name | toml }}', '[{"cost":3}] [{ cost = 3 }] "my-app"'],
  ['{{ "now" | date: "%Y-%m" }}', '2031-06'],
  ['\uFEFFa\r\n{{ name }}\r\n\r\n', '\uFEFFa\r\nmy-app\r\n\r\n'],
  ['{% if unset %}a{% elsif unset.b == 1 %}b{% else %}c{% endif %}{% unless unset %}d{% endunless %}', 'cd'],
  ['{% case unset %}{% when 1 %}a{% else %}b{% endcase %}', 'b'],
  ['{{ unset | upcase | default: other | default: "x" }}', 'x'],
  ['{"a": {{ price }}}', '{"a": 5}'],
  ['{% raw %}{{{x}}} ${{ price }}{% endraw %}', '{{{x}}} ${{ price }}'],
  ['{% liquid\n  assign a = price | plus: 1\n  echo a\n%}', '6'],
  ['{% increment price %}{{ name -}} \n b', '5my-appb'],
  ['{% include "parts/head.txt" %} {% render "parts/greet.txt", who: name %}', '# my-app! Hi my-app'],
  ['{% layout "frame.txt" %}{{ name }}', '<my-app>'],
  ['{% if name.constructor or plans.__proto__ or toString %}leak{% endif %}', ''],
  ['{% for i in (1..1) %}{{ forloop.constructor | default: forloop.index }}{% endfor %}', '1'],
  ['${{ matrix.os }} {{name}}', '${{ matrix.os }} my-app'],
  ['${{ price }} ${{price | times: 2}} ${{ env | upcase }}', '$5 $10 $PROD'],
  ['{% for plan in plans %}${{ plan.cost }}{% endfor %}', '$3'],
  ['${{ secrets.{{ name | shouty_snake_case }}_KEY }}', '${{ secrets.MY_APP_KEY }}'],
  ["${{ hashFiles('{{ name }}/Cargo.lock') }}", "${{ hashFiles('my-app/Cargo.lock') }}"],
])('%j renders as %j', (text, expected) => {
  expect(render(text)).toBe(expected)
})

test.each([
  '${{ github.ref }}',
  '${{github.event.inputs.dry-run}}',
  '${{ env.RUST_LOG }} ${{ env.size }}',
  "${{ secrets['A'] }} ${{ secrets }} ${{ steps.a.outputs[b] }}",
  "${{ github.ref == 'refs/heads/main' && 'a|b' || 'c' }}",
  '${{ !cancelled() }} ${{ true }} ${{ toJSON(needs.*.result) }}',
  "${{ format('{{Hello {0}}}', github.actor) }}",
  '${{ fromJSON(\'{"a":{"b":1}}\') }}',
  '${{\n  github.event_name\n}}',
  '${{Postgres.DATABASE_URL}}',
])('the workflow expression %j survives as written', (text) => {
  expect(render(text)).toBe(text)
})

test.each([
  ['{{ nmae }}', 'unknown-variable', '"name"'],
  ['{{ size }}', 'unknown-variable', 'Declare'],
  ['{{ plans[0].cots }}', 'unknown-variable', '"cost"'],
  ['{{ skipped }}', 'unknown-variable', 'only with Docker'],
  ['{% assign a = nmae | upcase %}', 'unknown-variable', '"name"'],
  ['{{ unset | default: nmae }}', 'unknown-variable', '"name"'],
  ['{% if docker %}{{ nmae }}{% endif %}', 'unknown-variable', '"name"'],
  ['${{ prcie }}', 'unknown-variable', '"price"'],
  ['${{ env }}', 'ambiguous-expression', 'raw'],
  ['${{ matrix.size_gb }}', 'ambiguous-expression', 'raw'],
  ['{{ name | append: }}', 'render-failed', 'arguments'],
  ['{{ matrix }}', 'render-failed', 'values'],
  ['{% render "parts/head.txt" %}', 'unknown-variable', 'passed to it', {file: 'parts/head.txt', line: 1}],
  ['{{ name | snak_case }}', 'unknown-filter', '"snake_case"'],
  ['{% asign a = 1 %}', 'unknown-tag', '"assign"'],
  ['{% include "none.txt" %}', 'include-not-found', ''],
  ['{% include "../private.txt" %}', 'path-outside-template', ''],
  ['{% render "out/private.txt" %}', 'path-outside-template', ''],
  ['{% layout "../private.txt" %}', 'path-outside-template', ''],
  ['{% include "parts/self.txt" %}', 'limit-exceeded', 'depth', {file: 'parts/self.txt', line: 1}],
  ['{% include "parts/typo.txt" %}', 'unknown-variable', '"name"', {file: 'parts/typo.txt'}],
  ...[
    '{{{name}}}',
    '${{{name}}}',
    '{{}}',
    '{{ name',
    '{{ name price }}',
    '{{ name, price }}',
    '{{ name) }}',
    '{{ name. }}',
    '{{ name | }}',
    '{% assign a = name | append: "b %}',
    '{{ color: "red" }}',
    '{% if docker %}',
    '{% endif %}',
    '{% if price == %}{% endif %}',
    '{% if price = 5 %}{% endif %}',
    '{% if docker && db %}{% endif %}',
    '{% if docker %}{% elsif a b %}{% endif %}',
  ].map((text) => [text, 'template-syntax', 'raw']),
])('%j fails as %s', (text, code, fix, at = {}) => {
  expect(() => render(`first\r\n${text}`)).toThrow(
    throwsWith({code, file: 'a.txt', line: 2, fix: expect.stringContaining(fix), ...at}),
  )
})

test('any answer comes back from json and toml quoting, and is not rendered again', () => {
  const answers = fc.oneof(fc.string({unit: 'binary'}), fc.string({unit: 'binary-ascii'}), fc.constant('{{ a }}'))
  fc.assert(
    fc.property(answers, (answer) => {
      expect(JSON.parse(liquid.render('{{ answer | json }}', {answer}, 'a'))).toBe(answer)
      expect(toml.parse(liquid.render('a = {{ answer | toml }}', {answer}, 'a')).a).toBe(answer)
    }),
    {seed: 402},
  )
})

test.each(RESERVED_NAMES)('a variable named %s cannot be read', (name) => {
  expect(liquid.inspectCondition(name, 'x402.toml').uses).toEqual([])
})

describe('a bare condition', () => {
  test.each([
    ['docker and db == "postgres"', true],
    ['docker and db != "postgres"', false],
    ['unset', false],
    ['not unset.deep', true],
    ['price > 3 and name contains "app"', true],
  ])('%s is %s', (condition, expected) => {
    expect(liquid.evaluate(condition, variables, 'x402.toml')).toBe(expected)
  })

  test.each(['', 'docker db', 'db ==', 'db = "a"', 'docker }} x', 'db == "open', 'docker\n, db'])(
    '%j is refused',
    (condition) => {
      const facts = {code: 'template-syntax', file: 'x402.toml'}
      expect(() => liquid.evaluate(condition, variables, 'x402.toml')).toThrow(throwsWith(facts))
      expect(liquid.inspectCondition(condition, 'x402.toml').problems).toMatchObject([facts])
    },
  )
})

test('inspecting lists what is read and not set, in included files too', () => {
  const text = [
    '{% assign own = a %}{{ own }}{% if b %}{{ c | default: d }}{% endif %}',
    '{% for item in e %}{{ item[f] }}{{ forloop.index }}{% endfor %} ${{ github.ref }} ${{ g }}',
    '{% include "parts/typo.txt" %}{% render "parts/greet.txt", who: h %}{% include "parts/self.txt" %}',
    '{% include "none.txt" %}',
  ].join('\n')
  const {uses, problems} = liquid.inspect(text, 'a.txt')
  expect(uses.map(({name, file, line, optional}) => `${name}${optional ? '?' : ''} ${file}:${line}`)).toEqual([
    'a a.txt:1',
    'b? a.txt:1',
    'c? a.txt:1',
    'd a.txt:1',
    'e a.txt:2',
    'f a.txt:2',
    'g a.txt:2',
    'nmae parts/typo.txt:2',
    'h a.txt:3',
  ])
  expect(problems).toMatchObject([{code: 'include-not-found', file: 'a.txt', line: 4}])
})

test('a time zone that does not exist is named', () => {
  const engine = createX402Liquid({root: '.', limits: DEFAULT_LIMITS, clock: new Date(0)})
  expect(engine.render('{{ "now" | date: "%H", "Asia/Tokyo" }}', {}, 'a.txt')).toBe('09')
  expect(() => engine.render('{{ "now" | date: "%H", "Atlantis" }}', {}, 'a.txt')).toThrow(/"Atlantis" is no time zone/)
})
