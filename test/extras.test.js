import {expect, test} from 'vitest'
import {parse} from 'yaml'
import {findRecipe} from '../src/plugins/extras/ci-recipes.ts'
import {findCiService} from '../src/plugins/extras/ci-services.ts'
import {checkExtras} from '../src/plugins/extras/check.ts'
import {fillLicence, findLicence, licenceText, needsHolder} from '../src/plugins/extras/licence.ts'
import {viewOf} from '../src/plugins/extras/planned.ts'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {HEADER, workspace} from './support/workspace.js'

const FLAGS = ['--license', 'mit', '--ci', 'github', '--gitignore', 'TypeScript']
const projectOf = (paths) => viewOf({files: paths.map((path) => ({path, contents: 'test: x'}))}, DEFAULT_LIMITS)

test('the three flags add their files and are recorded', async () => {
  const space = workspace()
  await space.create({'x402.toml': HEADER, 'package.json': '{}'}, FLAGS, {env: {SOURCE_DATE_EPOCH: '1720000000'}})
  expect(space.tree('app')).toMatchObject({
    LICENSE: expect.stringContaining('Copyright (c) 2024 Test Author\n'),
    '.github/workflows/ci.yml': expect.stringContaining('run: npm install'),
    '.gitignore': expect.stringContaining('\nnode_modules/\n'),
  })
  expect(JSON.parse(space.read('app/.x402.json')).options).toEqual({
    git: false,
    license: 'mit',
    ci: 'github',
    gitignore: 'TypeScript',
  })
})

test("the template's own files stay, with a warning, and its .gitignore has the last word", async () => {
  const space = workspace()
  const own = {'LICENSE.md': 'Ours', '.github/workflows/ci.yaml': 'Ours'}
  const {json} = await space.create({...own, '.gitignore': '!keep.log\n'}, FLAGS)
  expect(json.warnings).toEqual([expect.stringContaining('LICENSE.md'), expect.stringContaining('ci.yaml')])
  expect(space.tree('app')).toEqual({...own, '.gitignore': expect.stringMatching(/\*\.log\n.*\n!keep\.log\n$/s)})
})

test('--ci fails and writes nothing where the language cannot be told', async () => {
  const space = workspace()
  const {code, json} = await space.create({'notes.txt': ''}, ['--ci', 'travisci'])
  expect([code, json.error.code, space.tree()]).toEqual([2, 'unknown-language', {}])
})

test.each([
  [{license: 'mti'}, 'MIT'],
  [{license: 'apache2'}, 'Apache-2.0'],
  [{license: 'gpl3'}, 'GPL-3.0'],
  [{license: 'GPL-3.0-or-latr'}, 'GPL-3.0-or-later'],
  [{ci: 'travis'}, 'travisci'],
  [{gitignore: 'pyhton'}, 'python'],
])('%j gets the suggestion %s', (extras, meant) => {
  expect(() => checkExtras(extras)).toThrow(
    expect.objectContaining({exitCode: 2, fix: expect.stringContaining(`mean "${meant}"`)}),
  )
})

test.each(['mit', 'bsd-2.0', 'bsd-3.0', 'isc', '0bsd'])('%s names its holder and no other', (typed) => {
  const text = licenceText(findLicence(typed))
  expect(needsHolder(text)).toBe(true)
  expect(fillLicence(text, '$& Ltd', 2024).match(/^Copyright.*/gm)).toEqual([
    expect.stringMatching(/\) 2024 \$& Ltd\.? *$/),
  ])
})

test.each(['unlicense', 'apache-2.0', 'epl-2.0', 'gpl-2.0', 'gpl-3.0', 'lgpl-2.1', 'lgpl-3.0', 'agpl-3.0', 'mpl-2.0'])(
  '%s is left word for word',
  (typed) => {
    const text = licenceText(findLicence(typed))
    expect([text.length > 1000, needsHolder(text)]).toEqual([true, false])
  },
)

test.each([
  [['package.json', 'package-lock.json'], undefined, 'npm ci'],
  [['package.json', 'Cargo.toml'], undefined, 'cargo test --workspace'],
  [['package.json', 'Cargo.toml'], 'TypeScript', 'npm install'],
  [['requirements.txt', 'tests/test_a.py'], undefined, 'python -m pytest'],
  [['cmd/main.go'], 'go', 'go test ./...'],
  [['pom.xml'], undefined, 'mvn --batch-mode verify'],
  [['build.gradle', 'gradlew'], undefined, 'sh gradlew build'],
  [['Makefile', 'a.c'], undefined, 'make test'],
  [['CMakeLists.txt', 'a.cpp'], 'c++', 'cmake --build build'],
])('a project of %j, declared as %s, runs %s on every service', (paths, language, command) => {
  const recipe = findRecipe(projectOf(paths), language)
  const written = (service) => parse(findCiService(service).write(recipe))
  expect(written('github').jobs.test.steps).toContainEqual({run: command})
  expect(written('circleci').jobs.test.steps).toContainEqual({run: command})
  expect(written('travisci').script).toContain(command)
  expect(written('appveyor').test_script).toContain(command)
})
