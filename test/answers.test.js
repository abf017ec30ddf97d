import {createHash} from 'node:crypto'
import {expect, test} from 'vitest'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {checkAnswer} from '../src/template/answers.ts'
import {HEADER, workspace} from './support/workspace.js'

const withParameters = (lines, text = '') => ({'x402.toml': `${HEADER}[parameters]\n${lines.join('\n')}\n`, out: text})

test('each origin of answers outranks the next', async () => {
  const space = workspace()
  const names = ['a', 'b', 'c', 'd', 'e', 'f', 'g']
  const from = (first, origin) =>
    names
      .slice(0, first + 1)
      .map((name) => `${name} = "${origin}"`)
      .join('\n')
  const template = space.template(
    withParameters(
      names.map((name) => `${name} = { type = "string", default = "default" }`),
      names.map((name) => `{{${name}}}`).join(' '),
    ),
  )
  space.config(
    `[values]\n${from(5, 'config')}\n[favourites.mine]\ntemplate = '${template}'\n[favourites.mine.values]\n${from(4, 'favourite')}`,
  )
  space.write({'values.toml': from(1, 'file')})
  const env = {}
  for (const name of 'ABC') env[`X402_VALUE_${name}`] = 'x402'
  for (const name of 'ABCD') env[`CARGO_GENERATE_VALUE_${name}`] = 'cargo'
  await space.run(['create', '-d', 'a=define', 'mine', 'app', '--values-file', 'values.toml', '--no-git'], {env})
  expect(space.read('app/out')).toBe('define file x402 cargo favourite config default')
})

test.each([
  ['v.toml', '[values]\nowner = "Жанна"\nflag = false\nrelease = "1.10"'],
  ['v.json', '\uFEFF{"owner": "Жанна",\r\n"flag": "No", "release": "1.10"}'],
  ['v.YML', 'values:\n  owner: Жанна\n  flag: no\n  release: 1.10\n'],
  ['utf16.toml', Buffer.from('\uFEFFowner = "Жанна"\r\nflag = 0\r\nrelease = "1.10"\r\n', 'utf16le')],
])('the values file %s is read', async (name, contents) => {
  const space = workspace()
  space.write({[name]: contents})
  const lines = ['owner = { type = "string" }', 'flag = { type = "boolean" }', 'release = { type = "string" }']
  const {json} = await space.create(withParameters(lines), ['--values-file', name])
  expect(json.answers).toEqual({project_name: 'app', owner: 'Жанна', flag: false, release: '1.10'})
})

test.each([
  ['v.toml', 'a = 1\nb = \n', 'invalid-toml', 2],
  ['v.json', '{\n"a": 1\n"b": 2}', 'invalid-json', 3],
  ['v.yaml', 'a: 1\na: 2', 'invalid-yaml', 2],
  ['v.yaml', '- a', 'invalid-values-file', 1],
  ['v.toml', Buffer.from('a = 1\nb = "caf\xE9"', 'latin1'), 'unknown-encoding', 2],
  ['v.toml', '\n\nflag = "x"', 'invalid-answer', 3],
])('a bad values file (%s, %j) is named with its line', async (name, contents, code, line) => {
  const space = workspace()
  space.write({[name]: contents})
  const run = await space.create(withParameters(['flag = { type = "boolean" }']), ['--values-file', name])
  expect([run.code, run.json.error]).toMatchObject([2, {code, file: name, line}])
})

test('every missing answer is listed at once', async () => {
  const space = workspace()
  const template = space.template(
    withParameters([
      'a = { type = "string" }',
      'b = { type = "string", default = "{{ a }}" }',
      'c = { type = "number" }',
    ]),
  )
  const {code, json} = await space.run(['create', template, '--json'])
  expect([code, json.error.code, json.error.stage]).toEqual([2, 'missing-answers', 'prompt'])
  expect(json.error.fix).toContain('--name NAME --define a=VALUE --define c=VALUE')
})

test('every wrong answer is listed at once, and nothing is written', async () => {
  const space = workspace()
  const lines = ['flag = { type = "boolean" }', 'db = { type = "enum", enum = ["postgres", "sqlite"] }']
  const {code, json} = await space.create(withParameters(lines), ['-d', 'flag=x', '-d', 'db=postgers'])
  expect(code).toBe(2)
  expect(json.error.problems).toMatchObject([
    {message: expect.stringContaining('"x", given with --define, is no valid answer for flag')},
    {fix: expect.stringContaining('Did you mean "postgres"?')},
  ])
  expect(space.tree()).toEqual({})
})

test('a --define that fits no question stays a variable, with the nearest question named', async () => {
  const space = workspace()
  const template = withParameters(['docker = { type = "boolean", default = false }'], '{{ dokcer }}')
  const {json} = await space.create(template, ['-d', 'dokcer=a=b {{ 1 }}'])
  expect(space.read('app/out')).toBe('a=b {{ 1 }}')
  expect(json.warnings).toEqual([expect.stringContaining('Did you mean "docker"?')])
})

test('a secret reaches the files and nothing else', async () => {
  const space = workspace()
  space.config('[values]\nother_token = "ambient-secret"')
  const template = {
    'x402.toml': `${HEADER}[parameters]
token = { type = "secret" }
url = { type = "string", default = "https://{{ token }}@example.com" }
[[commands]]
run = ["node", "-e", "0", "{{ token }}"]
[next]
steps = ["login {{ token }}"]`,
    '.env': 'TOKEN={{ token }}',
  }
  const args = ['-d', 'token=s3cr"et', '-d', 'tokne=misspelt-secret', '--allow-commands', '-vv']
  const {stdout, stderr, json} = await space.create(template, args)
  expect(space.read('app/.env')).toBe('TOKEN=s3cr"et')
  expect(json.answers).toEqual({project_name: 'app'})
  expect(stdout + stderr + space.read('app/.x402.json')).not.toMatch(/s3cr|-secret/)
  expect(JSON.parse(space.read('app/.x402.json')).files).toEqual({
    '.env': `sha256:${createHash('sha256').update('TOKEN=***').digest('hex')}`,
  })
})

test('a pattern that backtracks without end is stopped', async () => {
  const space = workspace()
  space.config('[limits]\nmilliseconds = 200')
  const template = withParameters(['a = { type = "string", pattern = "^(a+)+$" }'])
  const {code, json} = await space.create(template, ['-d', `a=${'a'.repeat(60)}!`])
  expect([code, json.error.code]).toEqual([3, 'limit-exceeded'])
})

const choices = [{value: 'a'}, {value: 'b,c', label: 'Both'}, {value: 10}]
const REFUSED = undefined

test.each([
  [{type: 'boolean'}, ' YES ', true],
  [{type: 'boolean'}, 'false', false],
  [{type: 'boolean'}, '', REFUSED],
  [{type: 'number'}, '-1.5', -1.5],
  [{type: 'number'}, '', REFUSED],
  [{type: 'number'}, '1,5', REFUSED],
  [{type: 'number'}, '0x10', REFUSED],
  [{type: 'number'}, '9007199254740993', REFUSED],
  [{type: 'number', integer: true}, '1.5', REFUSED],
  [{type: 'enum', choices}, '10', 10],
  [{type: 'enum', choices}, 'both', 'b,c'],
  [{type: 'multiselect', choices}, 'a, 10,a', ['a', 10]],
  [{type: 'multiselect', choices}, 'b,c', ['b,c']],
  [{type: 'multiselect', choices}, '', []],
  [{type: 'multiselect', choices, min: 1}, [], REFUSED],
  [{type: 'date'}, '2028-02-29', '2028-02-29'],
  [{type: 'date'}, '01/02/2028', REFUSED],
  [{type: 'string'}, 12, '12'],
  [{type: 'string'}, ['a'], REFUSED],
  [{type: 'string', pattern: '(?i)^[[:alpha:]]\\-(?P<n>\\d)\\z'}, 'A-1', 'A-1'],
  [{type: 'string', pattern: '^[\\w-.]+$'}, 'é-a.b', 'é-a.b'],
  [{type: 'string', pattern: '^\\p{Lu}$'}, 'p', REFUSED],
])('for %j, the answer %j becomes %j', (question, raw, value) => {
  expect(checkAnswer({name: 'q', ...question}, raw, DEFAULT_LIMITS).value).toEqual(value)
})
