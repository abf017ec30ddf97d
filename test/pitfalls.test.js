// Faults that other scaffolders and our libraries are known for, where no test of a feature holds them.
import {spawn} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {describe, expect, onTestFinished, test, vi} from 'vitest'
import {commands} from '../src/commands/index.ts'
import {serve} from './support/server.js'
import {KEYS, openTerminal} from './support/terminal.js'
import {BIN, HEADER, isWindows, outcomeOf, readTree, ROOT, workspace, writeTree} from './support/workspace.js'

test('defaults are UTF-8 in any locale, globs work from an odd folder, and Liquid keeps its own rules', async () => {
  const space = workspace()
  const template = writeTree(path.join(space.root, isWindows ? 'a (b) [c]' : 'a (b) [c] d\\e'), {
    'x402.toml': `${HEADER}[parameters]
owner = { type = "string", default = "Жанна" }
note = { type = "string", default = "" }
count = { type = "number", default = 0 }
[derived]
upper = "{{ project_name | upcase }}"
[files]
include = ["**/*.txt"]`,
    'owner.txt': '{{ owner }}',
    'truth.txt': '{% if note %}text{% endif %} {% if count %}zero{% endif %} {% if note != blank %}filled{% endif %}',
    'trim.txt': 'a:\n  {%- if true %}\n  b: 1\n  {%- endif %}\n{% if true -%}\n  c{% endif %}',
    '{{upper}}/name.txt': '{{ project_name }} {{ project_name | kebab_case }}',
  })
  const {json} = await space.run(['create', template, 'my_app', '--json', '--no-git'], {env: {LANG: 'C', LC_ALL: 'C'}})
  expect(json.warnings).toEqual([])
  expect(space.tree('my_app')).toEqual({
    'owner.txt': 'Жанна',
    'truth.txt': 'text zero ',
    'trim.txt': 'a:\n  b: 1\nc',
    'MY_APP/name.txt': 'my_app my-app',
  })
})

const OTHER_VOLUME = '/dev/shm'
const hasOtherVolume = fs.existsSync(OTHER_VOLUME) && fs.statSync(OTHER_VOLUME).dev !== fs.statSync(os.tmpdir()).dev

test.runIf(hasOtherVolume)('the temporary folder may be on another volume than the target', async () => {
  const space = workspace()
  const volume = fs.mkdtempSync(path.join(OTHER_VOLUME, 'x402-test-'))
  onTestFinished(() => fs.rmSync(volume, {recursive: true}))
  // With a script, the files pass through the temporary folder.
  const template = {'cargo-generate.toml': '[hooks]\npost = ["h.rhai"]', 'h.rhai': 'file::write("b", "b")', a: 'a'}
  for (const flags of [[], ['--init']]) await space.create(template, ['-o', volume, ...flags])
  expect(readTree(volume, ['.x402.json', 'app/.x402.json'])).toEqual({a: 'a', b: 'b', 'app/a': 'a', 'app/b': 'b'})
})

test('--silent on a terminal takes the first of two sub-templates', async () => {
  const space = workspace()
  const template = space.template({
    'cargo-generate.toml': '[template]\nsub_templates = ["one", "two"]',
    'one/a': 'one',
    'two/a': 'two',
  })
  expect(await openTerminal(space, ['create', template, 'app', '--silent', '--no-git']).exit).toBe(0)
  expect(space.tree('app')).toEqual({a: 'one'})
})

test.skipIf(isWindows)('Ctrl+C while the spinner turns clears up and exits with 130', async () => {
  const space = workspace()
  const {url, requests} = await serve((_request, response) => response.write('PK'))
  const terminal = openTerminal(space, ['create', `${url}/a.zip`, 'app'])
  await terminal.see('Downloading')
  await vi.waitUntil(() => requests.length > 0, 30_000)
  terminal.type(KEYS.ctrlC)
  expect(await terminal.exit).toBe(130)
  expect([space.tree(), fs.readdirSync(space.temporary)]).toEqual([{}, []])
})

test.skipIf(isWindows)('on a terminal, the spinner stays out of a redirected stdout', async () => {
  const space = workspace()
  const args = ['create', space.template({'x402.toml': HEADER, a: ''}), 'app', '--no-git']
  const terminal = openTerminal(space, args, {stdout: 'out.txt'})
  expect(await terminal.exit).toBe(0)
  expect(terminal.text()).toContain('✔ Writing the project')
  expect(space.read('out.txt')).toMatch(/^Created app [^✔]*cd app\n$/)
})

test('a closed stdin is no Ctrl+C', async () => {
  const space = workspace()
  const template = space.template({'x402.toml': `${HEADER}[parameters]\nowner = { type = "string" }`, a: ''})
  const {code, stderr} = await space.run(['create', template, 'app'])
  expect([code, stderr]).toEqual([2, expect.stringContaining('--define owner=VALUE')])
})

test("a command loads neither the commands of oclif's plugins nor their package managers", async () => {
  const space = workspace()
  const listing = path.join(space.root, 'read.json')
  const watcher = `const fs = require('node:fs'), read = [], original = fs.readFileSync
    fs.readFileSync = (file, ...rest) => (read.push(String(file)), original(file, ...rest))
    process.on('exit', () => fs.writeFileSync(${JSON.stringify(listing)}, JSON.stringify(read)))`
  const script = path.join(writeTree(space.root, {'watch.cjs': watcher}), 'watch.cjs')
  const args = ['--require', script, BIN, 'info', space.template({'x402.toml': HEADER}), '--json']
  expect((await outcomeOf(spawn(process.execPath, args, {env: space.env}))).code).toBe(0)
  const read = JSON.parse(fs.readFileSync(listing, 'utf8')).map((file) => file.replaceAll('\\', '/'))
  expect(read).toContainEqual(expect.stringMatching(/dist\/cli\.cjs$/))
  expect(read.filter((file) => /plugin-\w+\/lib\/commands\/|\/node_modules\/(yarn|npm)\//.test(file))).toEqual([])
})

describe('the libraries', () => {
  const packageOf = (folder) => JSON.parse(fs.readFileSync(path.join(ROOT, folder, 'package.json'), 'utf8'))

  test('that are bundled are pinned, and the package managers that plugins need stay out of the bundle', () => {
    const {devDependencies, dependencies} = packageOf('.')
    expect(Object.entries(devDependencies).filter(([, version]) => !/^\d+\.\d+\.\d+$/.test(version))).toEqual([])
    expect(packageOf('node_modules/liquidjs').version).toBe(devDependencies.liquidjs)
    expect(dependencies).toHaveProperty(['@oclif/plugin-plugins'])
    const bundled = fs.readFileSync(path.join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8')
    expect(bundled).toMatch(/\bunzipper[ @]\d/)
    expect(bundled).not.toMatch(/\b(yarn|npm|client-s3)[ @]\d/)
  })

  test('are told, for every command, to leave stdin alone and to take one value for each flag', () => {
    const all = (kind) =>
      Object.entries(commands).flatMap(([id, command]) =>
        Object.entries(command[kind] ?? {}).map(([name, it]) => ({...it, name: `${id} ${name}`})),
      )
    const named = (list) => list.map(({name}) => name)
    const repeatable = all('flags').filter((flag) => flag.multiple)
    expect([named(all('args')), named(repeatable)]).toEqual([
      expect.arrayContaining(['create name']),
      expect.arrayContaining(['create define']),
    ])
    expect(named(all('args').filter((it) => !it.ignoreStdin))).toEqual([])
    expect(named(all('flags').filter((it) => it.allowStdin))).toEqual([])
    expect(named(repeatable.filter((it) => !it.multipleNonGreedy))).toEqual([])
  })
})
