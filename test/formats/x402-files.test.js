import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {HEADER, isWindows, workspace, writeTree} from '../support/workspace.js'

const manifest = (text = '') => ({'x402.toml': HEADER + text})
const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']))

test('by default all is copied but the manifest, target, logs and any .git', async () => {
  const space = workspace()
  const kept = {...empty('.env.example', 'src/target/a', 'sub/x402.toml', 'a b/(c)/[d].ts'), void: {directory: true}}
  await space.create({...manifest(), ...kept, ...empty('target/a', 'a.log', 'src/b.log', '.git/HEAD', 'sub/.git')})
  expect(space.tree('app', ['.x402.json'])).toEqual(kept)
})

test('include picks files, exclude then drops some, and a folder name covers what is under it', async () => {
  const space = workspace()
  const kept = empty('src/a.rs', 'src/deep/.b', 'flat/a', 'a.md', 'app/(shop)/[id]/page.tsx', 'docs/a')
  await space.create({
    ...manifest(`[files]
include = ["./src", "flat/*", "*.{md,txt}", "app/(shop)/[id]/**/*", "docs/", "!docs/b", ".git/**", "x402.toml"]
exclude = ["src/old", "*.tmp", "b.txt"]
`),
    ...kept,
    ...empty('src/old/a', 'src/deep/a.tmp', 'flat/deep/a', 'b.txt', 'other', 'docs/b', '.git/HEAD'),
  })
  expect(space.tree('app', ['.x402.json'])).toEqual(kept)
})

test('a .liquid ending is dropped, its twin loses, and lists may use either name', async () => {
  const space = workspace()
  await space.create({
    ...manifest('[files]\ninclude = [".gitignore", "README.md", "a.txt", ".liquid"]\nexclude = ["a.txt"]\n'),
    '.gitignore.liquid': '{{ project_name }}',
    'README.md': '{{ about the template',
    'README.md.liquid': '# {{ project_name }}',
    'a.txt': 'plain',
    'a.txt.liquid': 'twin',
    '.liquid': 'all ending',
  })
  expect(space.tree('app')).toEqual({
    '.gitignore': 'app',
    'README.md': '# app',
    'a.txt': 'twin',
    '.liquid': 'all ending',
  })
})

test.each([
  [[], ['a']],
  [['docker=y'], ['Dockerfile', 'a', 'docker/run']],
  [['db=y'], ['a']],
  [
    ['docker=y', 'db=y'],
    ['Dockerfile', 'a', 'docker/db', 'docker/run'],
  ],
])('with %j a file is there only if every rule on it holds', async (answers, files) => {
  const space = workspace()
  const tree = {
    ...manifest(`[parameters]
docker = { type = "boolean", default = false }
db = { type = "boolean", default = false }
[files]
include = ["a"]
[[files.conditional]]
when = "docker"
include = ["Dockerfile", "docker"]
[[files.conditional]]
when = "db"
include = ["docker/db"]
`),
    ...empty('a', 'Dockerfile.liquid', 'docker/run', 'docker/db'),
  }
  await space.create(
    tree,
    answers.flatMap((answer) => ['-d', answer]),
  )
  expect(Object.keys(space.tree('app')).sort()).toEqual(files)
})

test('copy-only files keep their tags while their paths are rendered', async () => {
  const space = workspace()
  await space.create({
    ...manifest('[files]\ncopy_only = ["{{project_name}}/raw/", "*.hbs"]\n'),
    '{{project_name}}/raw/{{project_name}}.txt': '{{{x}}}',
    '{{project_name}}/view.hbs': '{{#if a}}',
    '{% if missing %}gone{% endif %}/a': '',
    'ci.yml': '${{ matrix.os }} {{project_name}}',
  })
  expect(space.tree('app')).toEqual({
    'app/raw/app.txt': '{{{x}}}',
    'app/view.hbs': '{{#if a}}',
    'ci.yml': '${{ matrix.os }} app',
  })
})

test.skipIf(isWindows)('a glob takes the tags in it as the letters of a name', async () => {
  const space = workspace()
  const folder = `{{ project_name | replace: "p", 'b' }}`
  await space.create({
    ...manifest(`[files]\ninclude = ['''${folder}/{a,b}''']\ncopy_only = ['''${folder}/b''']\n`),
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${folder}/${name}`, '{{ 1 }}'])),
  })
  expect(space.tree('app')).toEqual({'abb/a': '1', 'abb/b': '{{ 1 }}'})
})

test('a file that does not parse stops the run at its line', async () => {
  const space = workspace()
  const {code, json} = await space.create({...manifest(), 'a.txt': 'fine\n{{{x}}}\n'})
  expect([code, json.error.file, json.error.line]).toEqual([3, 'a.txt', 2])
  expect(space.tree()).toEqual({})
})

test.skipIf(isWindows)('inner links and modes survive, and no glob reads through a link or braces', async () => {
  const space = workspace()
  const outside = writeTree(path.join(space.root, 'outside'), {'secret.txt': 'secret'})
  await space.create({
    ...manifest(
      '[files]\ninclude = ["run.sh", "b", "out/**", "out/secret.txt", "{.,a}{.,b}/outside/*"]\nexclude = []\n',
    ),
    'run.sh': {contents: 'echo', mode: 0o755},
    b: {link: 'run.sh'},
    out: {link: outside},
  })
  expect(space.tree('app')).toEqual({'run.sh': 'echo', b: {link: 'run.sh'}})
  expect(fs.statSync(space.path('app/run.sh')).mode & 0o100).toBe(0o100)
})

test.skipIf(isWindows)('a manifest that is a link out of the template is refused', async () => {
  const space = workspace()
  const outside = writeTree(path.join(space.root, 'outside'), manifest())
  const {code, json} = await space.create({'x402.toml': {link: path.join(outside, 'x402.toml')}, a: ''})
  expect([code, json.error.code]).toEqual([3, 'path-outside-template'])
})

test.each([
  ['by default', '', 0],
  ['by exclude', '[files]\nexclude = ["target/**/*"]\n', 0],
  ['by include', '[files]\ninclude = ["a", "*.md"]\nexclude = []\n', 0],
  ['by nothing', '[files]\nexclude = []\n', 3],
])('a large folder left out %s counts against the limit only if it is opened', async (_, section, exitCode) => {
  const space = workspace()
  space.config('[limits]\nentries = 10\n')
  const litter = empty(...Array.from({length: 20}, (_, index) => `target/${index}`))
  expect((await space.create({...manifest(section), a: '', ...litter})).code).toBe(exitCode)
})

test.each([
  ['depth', '', {'a/b/c/d/e/f/g': ''}],
  ['milliseconds', `[files]\ninclude = ["${'*a'.repeat(20)}*b"]\n`, {['a'.repeat(100)]: ''}],
])('the limit "%s" holds while files are picked', async (name, section, files) => {
  const space = workspace()
  space.config('[limits]\ndepth = 5\nmilliseconds = 200\n')
  const {json} = await space.create({...manifest(section), ...files})
  expect(json.error).toMatchObject({code: 'limit-exceeded', message: expect.stringContaining(name)})
})

test('excluding a folder spares a file of that name', async () => {
  const space = workspace()
  await space.create({...manifest('[files]\nexclude = ["build/**", "dist/**"]\n'), build: '', dist: {directory: true}})
  expect(space.tree('app')).toEqual({build: ''})
})

test.skipIf(isWindows)('a name with a line break is refused, not passed over', async () => {
  const space = workspace()
  const tree = {...manifest(), ...empty('a', 'b\nc/d')}
  const fault = {code: 'unsafe-path', file: 'b\nc/d'}
  expect((await space.create(tree)).json.error).toMatchObject(fault)
  expect((await space.run(['validate', space.template(tree), '--json'])).json.problems).toMatchObject([
    fault,
    {code: 'path-not-portable'},
  ])
})
