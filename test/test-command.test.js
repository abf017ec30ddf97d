import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {expect, test, vi} from 'vitest'
import {pairwiseCombinations} from '../src/template/combinations.ts'
import {HEADER, isWindows, outcomeOf, ROOT, workspace} from './support/workspace.js'

const step = (phase, script, rest = '') =>
  `[[test.${phase}]]\nrun = ["node", "-e", ${JSON.stringify(script)}]\n${rest}\n`

const BROKEN_FOR_SOME = {
  'x402.toml': `${HEADER}[parameters]
owner = { type = "string" }
docker = { type = "boolean", default = false }
db = { type = "enum", choices = ["sqlite", "pg"], default = "sqlite" }
[test]
exempt = ["charts/**"]
cases = { quoted = { owner = 'a "b"' } }`,
  'package.json': '{\n"owner": "{{ owner }}"\n}',
  'compose.yml.liquid': '{% if docker and db == "pg" %}a: [{% endif %}\n---\nb: !Ref c',
  'tsconfig.json': '{\n// why\n"url": "http://x", /* and */\n}',
  'charts/raw.yaml': 'a: [',
}

test('with no steps, every case is rendered and parsed, and a failure says how to get it again', async () => {
  const space = workspace()
  const template = space.template(BROKEN_FOR_SOME)
  const {code, json} = await space.run(['test', template, '--json', '--jobs', '2', '--junit', 'out/report.xml'])
  expect([code, json.cases.map(({name, problems}) => [name, problems[0]?.file])]).toEqual([
    1,
    [
      ['defaults', undefined],
      ['quoted', 'package.json'],
      ['pairwise-1', undefined],
      ['pairwise-2', undefined],
      ['pairwise-3', 'compose.yml.liquid'],
    ],
  ])
  expect(space.read('out/report.xml')).toMatch(
    /tests="5" failures="2"[^]*name="quoted".*\n.*<failure type="invalid-json"/,
  )
  expect(fs.readdirSync(space.temporary)).toEqual([])

  const again = await space.run(json.cases[4].reproduce.replaceAll('"', '').split(' ').slice(1))
  expect(again.stdout).toMatch(
    /Failed: pairwise-3[^]*docker = true\n {2}db = "pg"[^]*Kept pairwise-3 in .*\n1 of 1 case failed/,
  )
})

test('the action annotates the lines at fault', async () => {
  const space = workspace()
  const repository = space.template(
    Object.fromEntries(Object.entries(BROKEN_FOR_SOME).map(([name, text]) => [`sub/${name}`, text])),
  )
  space.commit(repository)
  const {code, stdout} = await space.run([], {
    bin: path.join(ROOT, 'scripts/action.js'),
    cwd: repository,
    env: {TEMPLATE_PATH: 'sub'},
  })
  expect(code).toBe(1)
  expect(stdout).toMatch(/^::error file=sub\/package\.json,line=2,title=invalid-json::.*%0ACase quoted/m)
})

test('steps need consent; a timeout ends the whole tree, and teardown still runs', async () => {
  const space = workspace()
  const log = path.join(space.root, 'log')
  const note = (text) => `fs.appendFileSync(process.env.LOG, ${text} + ' ')`
  const child = `child_process.spawn(process.execPath, ['-e', 'setInterval(() => {}, 99)'], {stdio: 'inherit'})`
  const template = space.template({
    'x402.toml': [
      `${HEADER}[test]\nenv = { LOG = '${log}' }\n`,
      step('setup', `const server = ${child}; server.unref(); ${note('server.pid')}`),
      step('steps', 'process.exit(3)', 'may_fail = true'),
      step(
        'steps',
        `${note(`${child}.pid`)}; console.log('stuck at', process.env.WHO)`,
        'name = "slow"\ntimeout = 3\nenv = { WHO = "{{ project_name }}" }',
      ),
      step('steps', note("'never'")),
      step('teardown', note("'teardown'")),
    ].join(''),
    a: '',
  })
  const [refused, skipped] = await Promise.all(
    [[], ['--skip-commands']].map((flags) => space.run(['test', template, '--json', ...flags])),
  )
  expect([refused.code, skipped.json.passed, fs.existsSync(log)]).toEqual([6, true, false])

  const {json} = await space.run(['test', template, '--json', '--allow-commands'])
  expect(json.cases[0].problems).toMatchObject([
    {message: 'The step "slow" was stopped after 3 seconds.', file: 'x402.toml'},
  ])
  expect(json.cases[0].steps[2].output).toBe('stuck at test-project')
  const [server, grandchild, ...rest] = fs.readFileSync(log, 'utf8').trim().split(' ')
  expect(rest).toEqual(['teardown'])
  if (isWindows) process.kill(Number(server))
  await vi.waitFor(
    () => [server, grandchild].forEach((pid) => expect(() => process.kill(Number(pid), 0)).toThrow()),
    10_000,
  )
})

test.skipIf(isWindows)('teardown runs after Ctrl+C', async () => {
  const space = workspace()
  const touch = (name) => `fs.writeFileSync(${JSON.stringify(space.path(name))}, '')`
  const manifest =
    HEADER + step('steps', `${touch('started')}; setInterval(() => {}, 99)`) + step('teardown', touch('closed'))
  const child = space.start(['test', space.template({'x402.toml': manifest, a: ''}), '--allow-commands'])
  const outcome = outcomeOf(child)
  await vi.waitUntil(() => fs.existsSync(space.path('started')), 30_000)
  child.kill('SIGINT')
  expect([(await outcome).code, space.tree(), fs.readdirSync(space.temporary)]).toEqual([
    130,
    {started: '', closed: ''},
    [],
  ])
})

test.skipIf(isWindows)("spawnpoint's validation is run with its options", async () => {
  const space = workspace()
  const template = space.template({
    'scaffold.yaml': `name: S
description: D
language: none
variables: [{name: word, prompt: Word, placeholderValue: --word--}]
validation:
  testVariables: {word: "a b"}
  setup: [{name: ignored, command: exit 1, ignoreErrors: true}]
  steps:
    - {name: reads, command: 'test "$(cat out)$END" = "{{word}}!"', workingDir: sub, env: {END: "!"}, timeoutSecs: 30}
    - {name: noisy, command: echo oops >&2, checkStderr: true}
  teardown: [{name: skipped, command: "true"}, {name: always, command: "true", alwaysRun: true}]`,
    'sub/out': '--word--',
  })
  const {json} = await space.run(['test', template, '--json', '--allow-commands'])
  expect(json.cases[0].steps.map(({name, passed}) => [name, passed])).toEqual([
    ['ignored', false],
    ['reads', true],
    ['noisy', false],
    ['always', true],
  ])
})

test('a pairwise set has every two answers meet, in few cases', () => {
  const property = fc.property(fc.array(fc.integer({min: 2, max: 4}), {minLength: 2, maxLength: 10}), (sizes) => {
    const factors = sizes.map((size, index) => ({name: `q${index}`, levels: [...Array(size).keys()]}))
    const rows = pairwiseCombinations(factors)
    for (const a of factors) {
      for (const b of factors.filter((other) => other !== a))
        expect(new Set(rows.map((row) => `${row[a.name]} ${row[b.name]}`)).size).toBe(a.levels.length * b.levels.length)
    }
    expect(rows.length).toBeLessThanOrEqual(3 * Math.max(...sizes) ** 2)
  })
  fc.assert(property, {seed: 402, numRuns: 50})
})
