import {execFileSync, spawnSync} from 'node:child_process'
import {expect, test} from 'vitest'
import {parseDocument} from '../../src/system/documents/document.ts'
import {parseSane} from '../../src/system/documents/sane.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {serve} from '../support/server.js'
import {workspace} from '../support/workspace.js'

test('sane has strings, numbers, lists and maps, and knows their lines', () => {
  const {data, lineOf} = parseSane(
    `a = "x\\n\\u00e9#" # note\n"b c" = [1_000, true, 'c:\\d',\n{ e = """\nf\\\n  g"""\n h = '''\n\\n''' },\n]`,
  )
  expect(data).toEqual({a: 'x\né#', 'b c': [1000, true, 'c:\\d', {e: 'fg', h: '\\n'}]})
  expect([lineOf(['b c', 3, 'h']), lineOf(['b c', 3, 'missing'])]).toEqual([6, 3])
})

test.each([
  ['\na = "b', 'never closed'],
  ['a = 1\na = 2', 'twice'],
  ['\na = [\n1,\n', 'closing ]'],
  ['\na = python', 'needs quotes'],
  ['\na = "\\d"', 'no valid escape'],
  ['\na = {b = 1 c = 2}', 'a comma'],
])('%j is refused on its line', (text, reason) => {
  expect(() => parseSane(text)).toThrow(expect.objectContaining({message: expect.stringContaining(reason), line: 2}))
})

test('deep nesting is refused on its line, by the name of its limit', async () => {
  const options = {file: 'a.sane', syntax: 'sane', limits: DEFAULT_LIMITS}
  await expect(parseDocument(Buffer.from(`\na = ${'['.repeat(200)}`), options)).rejects.toMatchObject({
    message: expect.stringContaining('"depth"'),
    line: 2,
  })
})

test('a .sane file gives its files with all eight variables, and flags win over its options', async () => {
  const space = workspace()
  space.write({
    'kept.txt': '$(project)',
    'my.sane': `language = "python"\r\nlicense = "Unlicense"\nauthor = "File"\ngit = false
      ci = {name = "circleci", template = "kept.txt"}
      directories = [{name = "$(project)", file = {name = "a.py"}, files = [{name = "b", template = "kept.txt"}]}, {name = "docs"}]
      files = [{name = "all", template = "unread", content = "$(project) $(author) $(language) $(license) $(date) $(year) $(month) $(day)"}]`,
  })
  const env = {SOURCE_DATE_EPOCH: String(Date.UTC(2024, 2, 5) / 1000), TZ: 'UTC'}
  const {json} = await space.run(['create', 'my.sane', 'app', '--json', '--license', 'mit', '--author', '$(day)'], {
    env,
  })
  expect(json.warnings).toEqual([])
  expect(space.tree('app', ['.x402.json'])).toEqual({
    '.circleci/config.yml': '$(project)',
    LICENSE: expect.stringContaining('Copyright (c) 2024 $(day)\n'),
    all: 'app $(day) python mit 2024-3-5 2024 3 5',
    'app/a.py': '',
    'app/b': '$(project)',
    docs: {directory: true},
  })
})

test('a copy of a .sane file holds the files that it names, and none of its other neighbours', async () => {
  const space = workspace()
  const own = {'my.sane': 'language = "c"\nfiles = [{name = "a", template = "./parts/a"}]', 'parts/a': 'A'}
  space.write({...own, 'diary.txt': ''})
  await space.run(['template:copy', 'my.sane', 'copy'])
  expect(space.tree('copy')).toEqual(own)
})

test('a link and a file outside the template are only read on consent', async () => {
  const space = workspace()
  const server = await serve((_request, response) => response.end('from the web'))
  space.write({outside: 'from outside'})
  const tree = {
    'one.sane': 'language = "c"',
    'two.sane': `language = "c"\nfiles = [{name = "a", template = "${server.url}/a"}, {name = "b", template = "../work/outside"}]`,
  }
  const refused = await space.create(tree, ['-d', 'config=two'])
  expect([refused.code, server.requests]).toEqual([6, []])
  expect(refused.json.error.message).toContain(space.path('outside'))
  await space.create(tree, ['-d', 'config=two', '--allow-commands'])
  expect(space.tree('app')).toEqual({a: 'from the web', b: 'from outside'})
})

test('validate reports the problems of every .sane file in a folder', async () => {
  const space = workspace()
  const template = space.template({
    'a.sane': 'language = "c"\nlicense = "mti"\nfiles = [\n{name = "$(projet)"},\n{name = "b", template = "gone"}]',
    'b.sane': '\nfiles = [{}]',
    'c.sane': '\nlanguage =',
  })
  const {json} = await space.run(['validate', template, '--json'])
  expect(json.problems.map((it) => `${it.file}:${it.line} ${it.code}`).sort()).toEqual([
    'a.sane:2 unknown-license',
    'a.sane:4 unknown-variable',
    'a.sane:5 file-not-found',
    'b.sane:1 missing-key',
    'b.sane:2 missing-key',
    'c.sane:2 invalid-sane',
  ])
})

test.for([
  ['python', ['python3'], 'python3 -m unittest && python3 -m app'],
  ['c', ['make', 'cc'], 'make -s build/app test && build/app'],
  ['cpp', ['c++'], 'c++ -Iinclude src/*.cpp -o hello && ./hello'],
])('the starter %s gives a program that runs', async ([name, tools, script], {skip}) => {
  const space = workspace()
  const {json} = await space.run(['create', name, 'my-app', '--json'])
  expect([json.warnings, json.files]).toEqual([[], expect.arrayContaining(['.gitignore', 'README.md'])])
  if (['sh', ...tools].some((tool) => spawnSync(tool, ['--version']).error)) skip()
  expect(execFileSync('sh', ['-c', script], {cwd: json.path, encoding: 'utf8', stdio: 'pipe'})).toBe('Hello, world!\n')
})
