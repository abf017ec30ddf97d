import {execFileSync, spawn} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {breaksIn} from '../src/ui/width.ts'
import {openTerminal} from './support/terminal.js'
import {BIN, HEADER, isWindows, outcomeOf, ROOT, workspace} from './support/workspace.js'

const {version} = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'))

test('oclif.manifest.json is up to date (npm run manifest)', () => {
  const fresh = execFileSync(process.execPath, ['scripts/manifest.js', '--print'], {cwd: ROOT, encoding: 'utf8'})
  expect(fs.readFileSync(path.join(ROOT, 'oclif.manifest.json'), 'utf8')).toBe(fresh)
})

test.each([
  [['craete', '--json'], 'unknown-command', 'Did you mean "create"?'],
  [['--json', 'create', '--dry-rum'], 'invalid-usage', 'Did you mean "--dry-run"?'],
  [['create', 'a', 'b', 'c', '--json'], 'invalid-usage', 'x402 create --help'],
  [['create', '--json', '--lib', '--bin'], 'invalid-usage', 'x402 create --help'],
  [['create', '--json', '--name'], 'invalid-usage', 'x402 create --help'],
  [['create', 'a', 'b', '--name', 'c', '--json'], 'invalid-usage', 'Keep one'],
  [['create', 'hono-api', '-d', 'novalue', '--json'], 'invalid-usage', 'docker=true'],
  [['create', 'hono-api', '--format', 'yeoman', '--json'], 'unknown-format', '--format'],
  [['info', '--json'], 'missing-template', 'hono-api'],
  [['info', 'hono-api', '--config', 'nope.toml', '--json'], 'file-not-found', 'Check'],
  [['plugins:install', '--nope', '--json', '-vv'], 'invalid-usage', 'x402 plugins:install --help'],
])('%j is bad usage, told in one JSON document', async (args, code, fix) => {
  const run = await workspace().run(args)
  expect([run.code, run.json.error]).toMatchObject([2, {code, fix: expect.stringContaining(fix)}])
})

test('version, help and the commands of oclif plugins take --json too', async () => {
  const space = workspace()
  const runs = [['--version'], ['create', '--help'], ['help', '-v'], ['plugins'], ['plugins:uninstall', 'absent']]
  const [shown, help, helpCommand, plugins, failed] = await Promise.all(
    runs.map((args) => space.run([...args, '--json'])),
  )
  expect(shown.json).toEqual({name: 'x402-scaffold', version})
  expect(help.json.output).toContain('--dry-run')
  expect(helpCommand.json.output).toContain('validate')
  expect(plugins.json.map(({name}) => name)).toContain('@oclif/plugin-plugins')
  expect([failed.code, failed.json.error.message]).toEqual([1, 'absent is not installed'])
})

test('the quick --version prints what oclif would', async () => {
  const space = workspace()
  const [quick, oclif] = await Promise.all([space.run(['--version']), space.run(['-V'])])
  expect([quick.stdout, oclif.stdout]).toEqual([oclif.stdout, expect.stringContaining(version)])
})

test('people see what, where, the line and the fix, and a stack only with -v', async () => {
  const space = workspace()
  const template = space.template({'x402.toml': HEADER, 'a.txt': 'fine\nHello {{ project_nme }}\n'})
  const [plain, verbose] = await Promise.all([[], ['-v']].map((v) => space.run(['create', template, 'app', ...v])))
  expect([plain.code, plain.stdout]).toEqual([3, ''])
  expect(plain.stderr).toMatch(
    /Error: .*project_nme.*\n {2}at a\.txt:2\n {2}2 \| Hello \{\{ project_nme \}\}\n {2}Fix: .*project_name.*\n$/,
  )
  expect(verbose.stderr).toMatch(/\n {4}at /)
})

test('a misspelt key in the config gets the nearest one', async () => {
  const space = workspace()
  space.config('[limits]\nentires = 5')
  const {code, json} = await space.run(['info', 'hono-api', '--json'])
  expect([code, json.error]).toMatchObject([
    2,
    {code: 'unknown-key', line: 2, fix: expect.stringContaining('"entries"')},
  ])
})

test('a pipe on stdin that stays open is neither read nor waited for', async () => {
  const space = workspace()
  const child = spawn(process.execPath, [BIN, 'create', 'hono-api', '--json'], {cwd: space.cwd, env: space.env})
  child.stdin.write('piped-name\n')
  expect((await outcomeOf(child)).json.error.code).toBe('missing-answers')
})

test("info shows questions and commands, without a template's control codes", async () => {
  const space = workspace()
  const template = space.template({
    'x402.toml': `${HEADER}[parameters]
docker = { type = "boolean", default = true, description = "Use \\u001B[31mDocker\\u0007" }
image = { type = "string", default = "{{ project_name }}", when = "docker" }
[[commands]]
run = ["npm", "install"]`,
    a: '',
  })
  const [{json}, {stdout}] = await Promise.all([['--json'], []].map((flag) => space.run(['info', template, ...flag])))
  expect(json).toMatchObject({name: 'Sample', format: 'x402', commands: ['npm install']})
  expect(json.questions.slice(1)).toMatchObject([
    {name: 'docker', type: 'boolean', default: true},
    {name: 'image', default: '{{ project_name }}', when: 'docker'},
  ])
  expect(stdout).toContain('  docker  boolean, default true\n      Use Docker\n')
})

test('bin/dev.js runs the sources', async () => {
  const {json} = await workspace().run(['info', 'hono-api', '--json'], {bin: path.join(ROOT, 'bin/dev.js')})
  expect(json.format).toBe('x402')
})

test('on a terminal, a mistyped command can be run as the nearest one', async () => {
  const accepted = openTerminal(workspace(), ['inof', 'hono-api'])
  await accepted.answer('Did you mean info?', 'y')
  await accepted.see('Questions')
  expect(await accepted.exit).toBe(0)

  const declined = openTerminal(workspace(), ['inof', 'hono-api'])
  await declined.answer('Did you mean info?', 'n')
  expect(await declined.exit).toBe(2)
})

test.skipIf(isWindows)('shell completion knows our commands and flags', async () => {
  const space = workspace()
  const {stdout} = await space.run(['autocomplete', 'bash'])
  expect(stdout).toContain('x402 autocomplete:script bash')
  const script = fs.readFileSync(path.join(space.env.X402_CACHE_DIR, 'autocomplete/functions/bash/x402.bash'), 'utf8')
  expect(script).toMatch(/^create .*--dry-run/m)
})

test('the help of every command has examples', async () => {
  const space = workspace()
  const {stdout} = await space.run(['help', '--nested-commands'])
  const listed = [...stdout.split('COMMANDS')[1].matchAll(/^ {2}([a-z:]+) /gm)].map(([, id]) => id)
  const {commands: own} = JSON.parse(fs.readFileSync(path.join(ROOT, 'oclif.manifest.json'), 'utf8'))
  expect(listed).toEqual(expect.arrayContaining([...Object.keys(own), 'plugins:reset']))
  for (const {id, examples} of Object.values(own)) expect(examples?.[0], id).toContain(`x402 ${id}`)
  const borrowed = listed.filter((id) => !own[id])
  const pages = await Promise.all(borrowed.map((id) => space.run([id, '--help'])))
  for (const [index, page] of pages.entries()) expect(page.stdout, borrowed[index]).toMatch(/EXAMPLES\n {2}\S/)
  expect(stdout).toContain('EXAMPLES\n  $ x402 list')
})

test('on a terminal, a long message breaks between words and leaves a command whole', async () => {
  const terminal = openTerminal(workspace(), ['create', 'no-such-template'], {env: {NO_COLOR: '1'}})
  await terminal.see('such as\n    ./my-template, a URL')
  const text = 'Describe it in x402.toml. Then, in that folder, run "x402 validate" and "x402 test".'
  expect([...breaksIn(text, 80, 2)]).toEqual([text.indexOf(' "x402 test"')])
})
