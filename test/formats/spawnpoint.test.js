import {execFileSync} from 'node:child_process'
import path from 'node:path'
import {expect, test} from 'vitest'
import {readManifest} from '../../src/plugins/formats/spawnpoint/manifest.ts'
import {bindAnswers} from '../../src/plugins/formats/spawnpoint/shell.ts'
import {readValidation} from '../../src/plugins/formats/spawnpoint/validation.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {isWindows, workspace, writeTree} from '../support/workspace.js'

const HEAD = 'name: Sample App\ndescription: A sample\nlanguage: rust\n'
const NAMED = `${HEAD}variables:\n  - {name: crateName, prompt: Name, placeholderValue: NAME}\n`

test('replaces placeholders in files and names, and follows the file rules', async () => {
  const space = workspace()
  const {code} = await space.create(
    {
      'scaffold.yaml': `${HEAD}variables:
  - {name: projectName, prompt: Name, placeholderValue: NAME}
  - name: title
    prompt: Title
    placeholderValue: NAME-LONG
    default: my NAME $& v2
    transformations: {pascalCase: _P_, camelCase: _C_, snakeCase: _S_, kebabCase: _K_, shoutySnakeCase: _U_, packageName: _N_}
  - {name: version, prompt: Version, placeholderValue: 0.10, default: 1.10}
  - {name: useOrgScope, prompt: Scoped, placeholderValue: SCOPED, varType: boolean, default: true}
  - {name: orgScope, prompt: Scope, placeholderValue: ORG, default: "@o"}
  - {name: fullPackageName, prompt: null, placeholderValue: FULL}
placeholderFilenames: {}
binaryExtensions: [lock]
binaryFiles: [sub/raw]
exclude: [target]
conditionalPaths:
  ci/off: {variable: useOrgScope, value: "false"}
  on: {variable: useOrgScope}`,
      '_K_/__VAR_projectName__.txt': 'NAME NAME-LONG _P_ _C_ _S_ _U_ _N_ 0.10 SCOPED FULL {{ x }}',
      'a.lock': 'NAME',
      'sub/raw': 'NAME',
      'sub/target/x': '',
      'ci/off': '',
      on: 'NAME',
    },
    [],
  )
  expect(code).toBe(0)
  expect(space.tree('app')).toEqual({
    'my-name-v2/app.txt': 'app my NAME $& v2 MyNameV2 myNameV2 my_name_v2 MY_NAME_V2 mynamev2 1.10 true @o/app {{ x }}',
    'a.lock': 'NAME',
    'sub/raw': 'NAME',
    ci: {directory: true},
    on: 'app',
  })
})

test.skipIf(isWindows)('hooks need consent, keep their options, and show no secret', async () => {
  const space = workspace()
  const template = {
    'scaffold.yaml': `${NAMED}  - {name: key, prompt: Key, placeholderValue: KEY, sensitive: true}
preGenerate:
  - {name: a, command: "test ! -e app && echo {{crateName}} > before"}
postGenerate:
  - {name: b, command: "echo \\"$A\\" '{{key}}' > after", env: {A: 1}, workingDir: sub}
  - {name: c, command: "echo oops >&2", checkStderr: true, ignoreErrors: true}
  - {name: d, command: "sleep 60", timeoutSecs: 0, ignoreErrors: true}`,
    'sub/a': '',
  }
  const secret = ['-d', "key=it's; secret"]
  const refused = await space.create(template, secret)
  expect([refused.code, space.tree()]).toEqual([6, {}])
  expect(refused.json.error.message).toMatch(/before.*sleep 60/s)
  const {json, stdout, stderr} = await space.create(template, [...secret, '--allow-commands'])
  expect([space.read('before'), space.read('app/sub/after')]).toEqual(['app\n', "1 it's; secret\n"])
  expect(json.warnings).toEqual([
    expect.stringContaining('wrote to stderr: oops'),
    expect.stringContaining('took more than 0 s'),
  ])
  expect(stdout + stderr + space.read('app/.x402.json')).not.toContain('secret')
})

const AWKWARD = new Map([['v', `a  'b' "c" $(echo d) \`e\` * ; \\`]])

test
  .skipIf(isWindows)
  .each([
    'printf %s {{v}}',
    "printf %s '{{v}}'",
    'printf %s "{{v}}"',
    `printf %s "$(printf %s '{{v}}')"`,
    "# it's\nprintf %s {{v}}",
    `: \\' "'"; printf %s {{v}}`,
  ])('an answer stays text in %j', (command) => {
  const {script, env} = bindAnswers(command, AWKWARD, {})
  expect(execFileSync('sh', ['-c', script], {env: {...process.env, ...env}, encoding: 'utf8'})).toBe(AWKWARD.get('v'))
})

test.each(['eval echo {{v}}', 'sh -c "echo {{v}}"', `node -e "f('{{v}}')"`, 'cat <<E\n{{v}}\nE', 'echo $(({{v}}))'])(
  'only a plain answer goes into %j',
  (command) => {
    expect(() => bindAnswers(command, AWKWARD, {})).toThrow(expect.objectContaining({code: 'unsafe-answer'}))
    expect(bindAnswers(command, new Map([['v', 'my-app']]), {}).script).toBe(command.replace('{{v}}', 'my-app'))
  },
)

test("finds templates in spawnpoint's folders, by folder and by manifest name", async () => {
  const space = workspace()
  const shelf = writeTree(path.join(space.root, 'shelf'), {'one/scaffold.yaml': NAMED, 'one/a': 'NAME'})
  const env = {SPAWNPOINT_TEMPLATES_DIR: shelf}
  const [listed] = await Promise.all([
    space.run(['list', 'sample', '--json', '--offline'], {env}),
    space.run(['create', 'one', 'x', '--no-git'], {env}),
    space.run(['create', 'Sample App', 'y', '--no-git'], {env}),
  ])
  expect(listed.json.templates).toMatchObject([{name: 'Sample App', spec: 'one', language: 'rust'}])
  expect([space.read('x/a'), space.read('y/a')]).toEqual(['x', 'y'])
})

test('validate checks the schema of the validation section too', async () => {
  const space = workspace()
  const template = space.template({
    'scaffold.yaml': `${NAMED}validation:\n  testVariables: {}\n  steps:\n    - {name: a, comand: b}`,
  })
  const {json} = await space.run(['validate', template, '--json'])
  expect(json.problems.map(({code, line}) => `${code}:${line}`).sort()).toEqual(['missing-key:9', 'unknown-key:9'])
})

test('the validation section is read with its defaults', async () => {
  const root = workspace().template({
    'scaffold.yaml': `${NAMED}validation:\n  testVariables: {v: 1.10}\n  steps: []\n  teardown: [{name: a, command: b, alwaysRun: true, timeoutSecs: 5}]`,
  })
  expect(readValidation(await readManifest(root, DEFAULT_LIMITS))).toMatchObject({
    testVariables: {v: '1.10'},
    setup: [],
    teardown: [{command: 'b', alwaysRun: true, timeoutSecs: 5, workingDir: '.', ignoreErrors: false, at: {line: 9}}],
  })
})
