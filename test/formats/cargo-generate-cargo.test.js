import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {withMember} from '../../src/plugins/formats/cargo-generate/workspace.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {placePlugins} from '../support/plugins.js'
import {isWindows, workspace, writeTree} from '../support/workspace.js'

const CRATE = {'Cargo.toml': '[package]\nname = "{{project-name}}"\nedition = "2021"\n', 'src/main.rs': 'fn main(){}'}

describe('a Cargo workspace', () => {
  test.each([
    ['[workspace]\nmembers = []', '[workspace]\nmembers = ["m"]'],
    ['[workspace]\nmembers = ["a", "z"] # ]', '[workspace]\nmembers = ["a", "m", "z"] # ]'],
    ["workspace = {members = ['z', 'a',]}", `workspace = {members = ['z', 'a', "m",]}`],
    ['[workspace]\nmembers = [\n\t"a" # one\n]', '[workspace]\nmembers = [\n\t"a", # one\n\t"m"\n]'],
    [
      '[workspace]\nmembers = [\n  "a",\n  # z\n  "z",\n]',
      '[workspace]\nmembers = [\n  "a",\n  "m",\n  # z\n  "z",\n]',
    ],
    ['\uFEFF[workspace]\r\nmembers = [\r\n "z",\r\n]', '\uFEFF[workspace]\r\nmembers = [\r\n "m",\r\n "z",\r\n]'],
    ['[workspace] # all\ndefault-members = []', '[workspace] # all\nmembers = ["m"]\ndefault-members = []'],
    ['[workspace.package]\na = 1\n', '[workspace.package]\na = 1\n\n[workspace]\nmembers = ["m"]\n'],
  ])('keeps the layout of %j', async (before, after) => {
    const edited = await withMember(Buffer.from(before), {file: 'Cargo.toml', member: 'm'}, DEFAULT_LIMITS)
    expect(edited.toString()).toBe(after)
  })

  test('is joined, without a repository, unless a pattern covers the crate or the user declines', async () => {
    const space = workspace()
    space.write({'Cargo.toml': '# Ours\n[workspace]\nmembers = ["crates/*"]\n'})
    const create = (...args) => space.run(['create', space.template(CRATE), ...args, '--json'])
    const [joined] = await Promise.all([create('app'), create('lib', '-o', 'crates'), create('own', '--no-workspace')])
    expect(space.read('Cargo.toml')).toBe('# Ours\n[workspace]\nmembers = ["app", "crates/*"]\n')
    expect(joined.json.warnings).toEqual([expect.stringContaining('Added app')])
    expect(['app', 'own'].map((name) => fs.existsSync(space.path(name, '.git')))).toEqual([false, true])
  })

  test('is put back when the project is', async () => {
    const space = workspace()
    const before = {'Cargo.toml': '[workspace]\nmembers = []\n'}
    space.write(before)
    placePlugins(space, {
      late: `import fs from 'node:fs'
        export default () => ({name: 'late', async post(input, {next}) {
          await next()
          throw new Error(fs.readFileSync('Cargo.toml', 'utf8'))
        }})`,
    })
    const {json} = await space.create(CRATE)
    expect([json.error.message, space.tree()]).toEqual([expect.stringContaining('members = ["app"]'), before])
  })
})

test.skipIf(isWindows)("rustfmt runs on --fmt, with the crate's edition", async () => {
  const space = workspace()
  const tools = writeTree(path.join(space.root, 'tools'), {
    rustfmt: {contents: '#!/bin/sh\necho "$1" > "$4"', mode: 0o755},
  })
  await space.create(CRATE, ['--fmt'], {env: {PATH: tools + path.delimiter + space.env.PATH}})
  expect(space.read('app/src/main.rs')).toBe('--edition=2021\n')
})

describe("cargo-generate's own config", () => {
  test('gives favourites and values, each at its rank', async () => {
    const space = workspace()
    const template = space.template({'sub/out': '{{project-name}} {{a}} {{b}} {{c}} {{d}}'})
    const values = (origin, names) => [...names].map((name) => `${name} = "${origin}"`).join('\n')
    writeTree(space.home, {
      'values.toml': `[values]\n${values('file', 'ab')}`,
      '.cargo/cargo-generate.toml': `[values]\n${values('global', 'abcd')}\n[favorites.broken]\n[favorites.mine]
        path = '${template}'\nsubfolder = "sub"\n[favorites.mine.values]\n${values('favourite', 'abc')}`,
    })
    const env = {
      CARGO_GENERATE_TEMPLATE_VALUES_FILE: path.join(space.home, 'values.toml'),
      CARGO_GENERATE_VALUE_A: 'variable',
      CARGO_GENERATE_VALUE_PROJECT_NAME: 'MyApp',
    }
    await space.run(['create', 'mine', '--no-git'], {env})
    expect(space.tree('MyApp')).toEqual({out: 'my-app variable file favourite global'})
    const {json} = await space.run(['list', 'mine', '--offline', '--json'])
    expect(json.templates).toMatchObject([{name: 'mine', spec: 'mine'}])
  })

  test('costs only a warning when it is broken', async () => {
    const space = workspace()
    space.write({'nearby/out': 'x', 'cargo/cargo-generate.toml': '[favorites'})
    const {code, json} = await space.run(['create', 'nearby', 'app', '--json'], {
      env: {CARGO_HOME: space.path('cargo')},
    })
    expect([code, json.warnings]).toEqual([0, [expect.stringContaining('not valid TOML')]])
  })
})
