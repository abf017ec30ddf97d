import fs from 'node:fs'
import path from 'node:path'
import Ajv from 'ajv'
import fc from 'fast-check'
import toml from 'toml'
import {expect, test} from 'vitest'
import YAML from 'yaml'
import {Templatizer} from '../src/authoring/name-styles.ts'
import {createX402Liquid} from '../src/engines/liquid/x402.ts'
import {commandSchema, manifestSchema, PARAMETERS} from '../src/plugins/formats/x402/schema.ts'
import {readTemplate} from '../src/plugins/formats/x402/template.ts'
import {TEST, TEST_STEP} from '../src/plugins/formats/x402/test-schema.ts'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {HEADER, ROOT, workspace, writeTree} from './support/workspace.js'

test('a new template is valid, passes its own tests, and keeps its workflow to itself', async () => {
  const space = workspace()
  await space.run(['template:new', 'fresh'])
  const [validated, tested, created] = await Promise.all(
    [
      ['validate', 'fresh'],
      ['test', 'fresh', '--allow-commands'],
      ['create', 'fresh', 'app', '--no-git'],
    ].map((args) => space.run([...args, '--json'])),
  )
  expect([validated.json.problems, tested.json.passed, tested.json.cases.length]).toEqual([[], true, 3])
  expect(created.json.files).toEqual(['.x402.json', 'README.md', 'main.mjs'])
  const {with: given} = YAML.parse(space.read('fresh/.github/workflows/test-template.yml')).jobs.test.steps.at(-1)
  expect(Object.keys(given)).toEqual(
    Object.keys(YAML.parse(fs.readFileSync(path.join(ROOT, 'action.yml'), 'utf8')).inputs),
  )
})

test('a template from a project gives it back under the old name, and renames it under a new one', async () => {
  const project = (kebab, snake, pascal, shouty) => ({
    'package.json': `{"name": "${kebab}"}\r\n`,
    [`src/${snake}/${pascal}.ts`]: `class ${pascal}Client {} // \${${shouty}_URL} {{${pascal}}} workmy-shop`,
    '.github/workflows/ci.yml': 'group: ${{ github.ref }} ${{ project_name }}',
    'view.liquid': '{% if a %}{{ a | upcase }}{% endif %}{% raw %}{{{x}}}{% endraw %}',
    'x402.toml': 'its own',
    '{{odd}}.log': 'kept',
    '.gitignore': 'secret.txt\n',
    'logo.bin': '\0my-shop {{',
  })
  const space = workspace()
  const original = project('my-shop', 'my_shop', 'MyShop', 'MY_SHOP')
  writeTree(space.path('old/my-shop'), {...original, 'secret.txt': '', 'node_modules/a': ''})
  await space.run(['template:new', 'made', '--from', 'old/my-shop'])
  const [validated] = await Promise.all([
    space.run(['validate', 'made', '--json']),
    ...['my-shop', 'big-red-bus'].map((name) => space.run(['create', 'made', name, '--no-git'])),
  ])
  expect(validated.json.valid).toBe(true)
  expect(space.tree('my-shop')).toEqual(original)
  expect(space.tree('big-red-bus')).toEqual(project('big-red-bus', 'big_red_bus', 'BigRedBus', 'BIG_RED_BUS'))
})

test('any text comes back from its Liquid form', () => {
  const engine = createX402Liquid({root: ROOT, limits: DEFAULT_LIMITS, clock: new Date(0)})
  const pieces = [
    '{',
    '}',
    '{{',
    '}}',
    '{%',
    '%}',
    '%',
    '$',
    '-',
    ' ',
    '\n',
    '"',
    'raw',
    'endraw',
    '{% endraw %}',
    'shop',
    'Shop',
    'github.ref',
  ]
  const property = fc.property(fc.array(fc.constantFrom(...pieces), {maxLength: 12, size: 'max'}), (parts) => {
    const text = parts.join('')
    expect(
      engine.render(new Templatizer('shop').convert(text), {project_name: 'shop', name_pascal: 'Shop'}, 'file'),
    ).toBe(text)
  })
  fc.assert(property, {seed: 402, numRuns: 5000})
})

const schema = JSON.parse(fs.readFileSync(path.join(ROOT, 'schema/x402.schema.json'), 'utf8'))
const fitsSchema = new Ajv({strict: false}).compile(schema)

test("the JSON Schema has the validator's keys", () => {
  const sorted = (object) => Object.keys(object).sort()
  const {properties, definitions} = schema
  const all = () => true
  const {keys: sections} = manifestSchema(all, all).describe()
  const pairs = [
    [schema, sections],
    ...['template', 'files', 'next'].map((name) => [properties[name], sections[name].keys]),
    [properties.commands.items, commandSchema().describe().keys],
    [properties.test, TEST.describe().keys],
    [definitions.testStep, TEST_STEP.describe().keys],
    ...Object.entries(PARAMETERS).map(([type, build]) => [
      definitions.parameter.anyOf.find((it) => it.properties.type.enum.includes(type)),
      build(all).describe().keys,
    ]),
  ]
  for (const [ours, validators] of pairs) expect(sorted(ours.properties)).toEqual(sorted(validators))
})

const officialManifests = fs
  .readdirSync(path.join(ROOT, 'templates'))
  .map((name) => fs.readFileSync(path.join(ROOT, 'templates', name, 'x402.toml'), 'utf8'))
const parameter = (definition) => `${HEADER}[parameters]\na = { ${definition} }`

test.each([
  ...officialManifests.map((manifest) => [manifest, true]),
  [`${HEADER}min_rust_version = "1.70"`, true],
  [parameter('type = "string", enum = ["x", "y"], default = "x"'), true],
  [parameter('type = "number", default = "{{ 1 }}", min = 0'), true],
  [parameter('type = "multiselect", choices = [{ value = 1, label = "One" }], default = [1]'), true],
  [`${HEADER}[test.cases]\nfull = { project_name = "a" }`, true],
  ['', false],
  [HEADER.replace('1.0.0', '1.0'), false],
  [HEADER.replace('https', 'http'), false],
  [HEADER.replace('A template for tests', 'Short'), false],
  [HEADER.replace('["Tests"]', '[]'), false],
  [`${HEADER}langauge = "Rust"`, false],
  [parameter('type = "colour"'), false],
  [parameter('type = "enum"'), false],
  [parameter('type = "boolean", default = "yes"'), false],
  [`${HEADER}[[commands]]\nwhen = "a"`, false],
  [`${HEADER}[[test.steps]]\nrun = "a"\ntimeout = 0`, false],
  [`${HEADER}[files]\nexclude = "a"`, false],
])('the JSON Schema and the validator agree on manifest %#', async (manifest, isFine) => {
  const root = workspace().template({'x402.toml': manifest})
  const services = {version: '0.6.0', limits: DEFAULT_LIMITS, options: {purpose: 'validate', clock: new Date(0)}}
  const {problems} = await readTemplate(root, 'x402.toml', services)
  expect([fitsSchema(toml.parse(manifest)), problems.length === 0]).toEqual([isFine, isFine])
})
