import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {HEADER, workspace, writeTree} from './support/workspace.js'

const TEMPLATE = {
  'x402.toml': `${HEADER}[parameters]
port = { type = "number", default = 80 }
[next]
steps = ["serve --port {{ port }}"]`,
  'README.md': '# {{ project_name }}\n',
  'src/main.txt': '{{ port }}',
}

test('the JSON says what was made', async () => {
  const space = workspace()
  const template = space.template(TEMPLATE)
  const {code, json, stderr} = await space.run(['create', template, "My_App's é", '--json'])
  expect([code, stderr]).toEqual([0, ''])
  expect(json).toEqual({
    path: space.path("My_App's é"),
    name: "My_App's é",
    template: {name: 'Sample', version: '1.0.0', format: 'x402', source: template},
    answers: {project_name: "My_App's é", port: 80},
    files: ['.x402.json', 'README.md', 'src/main.txt'],
    commands: [],
    warnings: [],
    nextSteps: [process.platform === 'win32' ? `cd "My_App's é"` : `cd 'My_App'\\''s é'`, 'serve --port 80'],
    dryRun: false,
  })
})

test('without a terminal, progress is plain lines on stderr', async () => {
  const space = workspace()
  const {stdout, stderr} = await space.run(['create', space.template(TEMPLATE), 'app'])
  expect(stderr).toBe('Rendering Sample...\nWriting the project...\nSetting up git...\n')
  expect(stdout).toBe(`Created app in ${space.path('app')} (3 files).\n\nNext steps:\n  cd app\n  serve --port 80\n`)
})

test("other tools' spellings of the flags work", async () => {
  const space = workspace()
  space.write({'v.toml': 'port = 1'})
  const flags = ['--destination', 'out', '--template-values-file', 'v.toml', '--silent', '--nogit', '--no-record']
  await space.run(['create', '--path', space.template(TEMPLATE), 'app', ...flags])
  expect(space.tree('out/app', [])).toEqual({'README.md': '# app\n', 'src/main.txt': '1'})
})

test('--init takes the name from the folder', async () => {
  const space = workspace()
  await space.run(['create', space.template(TEMPLATE), '--init', '--no-git'])
  expect(space.read('README.md')).toBe('# work\n')
})

test('--dry-run shows a tree and the commands, and writes nothing', async () => {
  const space = workspace()
  const template = space.template({...TEMPLATE, 'x402.toml': `${TEMPLATE['x402.toml']}\n[[commands]]\nrun = "npm ci"`})
  const {code, stdout} = await space.run(['create', template, 'app', '--dry-run'])
  expect(code).toBe(0)
  expect(stdout).toContain('├── README.md\n└── src/\n    └── main.txt\n\nIt would ask to run:\n  npm ci\n')
  expect(space.tree()).toEqual({})
})

test.each(['', '.', '..', '../up', 'a/b', 'a\\b', '.git', 'NUL', 'a\nb', ' a', 'x'.repeat(256)])(
  'the name %j is refused',
  async (name) => {
    const space = workspace()
    const {code, json} = await space.run(['create', space.template(TEMPLATE), `--name=${name}`, '--json'])
    expect([code, json.error.code]).toEqual([2, 'invalid-name'])
    expect(space.tree()).toEqual({})
  },
)

describe('local sources', () => {
  test('a path means the files on disk, and a ref means the commit', async () => {
    const space = workspace()
    const template = space.template({'x402.toml': HEADER, a: 'committed'})
    const commit = space.commit(template)
    writeTree(template, {a: 'edited'})
    await space.run(['create', template, 'disk', '--no-git'])
    const {json} = await space.run(['create', template, 'ref', '--ref', 'main', '--no-git', '--json'])
    expect([space.read('disk/a'), space.read('ref/a'), json.template.commit]).toEqual(['edited', 'committed', commit])
  })

  test('an official name wins over a folder of that name, which ./ selects', async () => {
    const space = workspace()
    space.write({'hono-api/x402.toml': HEADER, 'hono-api/a': '', 'plain/x402.toml': HEADER, 'plain/a': ''})
    const names = await Promise.all(
      ['hono-api', './hono-api', 'plain'].map((spec) => space.run(['info', spec, '--json'])),
    )
    expect(names.map(({json}) => json.name === 'Sample')).toEqual([false, true, true])
  })

  test.each([
    [['./tempalte'], 'folder-not-found', 'Did you mean "template"?'],
    [['./template/x402.toml'], 'folder-not-found', 'folder that holds'],
    [['./template', '--subfolder', 'scr'], 'subfolder-not-found', 'src'],
    [['./template', '--subfolder', '..'], 'subfolder-outside-source', 'relative path'],
    [['nothing-like-it'], 'template-not-found', 'hono-api'],
  ])('%j cannot be found', async (args, code, fix) => {
    const space = workspace()
    writeTree(space.path('template'), TEMPLATE)
    const run = await space.run(['create', ...args, '-n', 'app', '--json'])
    expect([run.code, run.json.error]).toMatchObject([4, {code, fix: expect.stringContaining(fix)}])
    expect(fs.readdirSync(space.cwd)).toEqual(['template'])
  })
})

describe('commands', () => {
  const template = {
    'x402.toml': `${HEADER}[parameters]
text = { type = "string", default = "plain" }
[[commands]]
run = ["node", "save.cjs", "{{ text }}"]`,
    'save.cjs': "console.log('noise'); require('fs').writeFileSync('ran', process.argv[2])",
  }

  test('without consent, nothing is written', async () => {
    const space = workspace()
    const {code, json} = await space.create(template)
    expect([code, json.error.code]).toEqual([6, 'consent-required'])
    expect(json.error.message).toContain('node save.cjs plain')
    expect(space.tree()).toEqual({})
  })

  test('--skip-commands leaves them out with a warning', async () => {
    const space = workspace()
    const {json} = await space.create(template, ['--skip-commands'])
    expect(json.warnings).toEqual(["Skipped the template's command: node save.cjs plain"])
    expect(space.tree('app')).not.toHaveProperty('ran')
  })

  test('an answer stays one argument, and output stays off stdout', async () => {
    const space = workspace()
    const text = `a b; echo "$(whoami)" > x`
    const {json, stderr} = await space.create(template, ['--allow-commands', '-d', `text=${text}`])
    expect([space.read('app/ran'), json.commands.length, stderr]).toEqual([text, 1, 'noise\n'])
  })
})

describe('git', () => {
  test('the files are added and nothing is committed', async () => {
    const space = workspace()
    await space.run(['create', space.template({...TEMPLATE, '.gitignore': 'src'}), 'app'])
    expect(space.git(space.path('app'), 'status', '--porcelain')).toBe('A  .gitignore\nA  .x402.json\nA  README.md')
    expect(space.git(space.path('app'), 'rev-list', '--all')).toBe('')
  })

  test('in a folder with files, only ours are added', async () => {
    const space = workspace()
    space.write({'private.txt': ''})
    await space.run(['create', space.template(TEMPLATE), '--init'])
    expect(space.git(space.cwd, 'ls-files')).toBe('.x402.json\nREADME.md\nsrc/main.txt')
  })

  test('an existing repository is not touched, and none is started inside it', async () => {
    const space = workspace()
    space.commit(space.cwd)
    const before = space.tree('.git')
    const template = space.template(TEMPLATE)
    await space.run(['create', template, '--init'])
    await space.run(['create', template, 'inner'])
    expect(space.tree('.git')).toEqual(before)
    expect(fs.readdirSync(space.path('inner'))).toEqual(['.x402.json', 'README.md', 'src'])
  })

  test('without git the project is made, with a warning', async () => {
    const space = workspace()
    const {code, json} = await space.run(['create', space.template(TEMPLATE), 'app', '--json'], {
      env: {PATH: space.home},
    })
    expect([code, json.warnings]).toEqual([0, [expect.stringContaining('git is not installed')]])
    expect(space.read('app/README.md')).toBe('# app\n')
  })
})

test('the record is sorted, stable and names no home folder', async () => {
  const space = workspace()
  const template = writeTree(path.join(space.home, 'template'), {...TEMPLATE, '.x402.json': 'of another project'})
  const env = {SOURCE_DATE_EPOCH: '1800000000'}
  await Promise.all(['one', 'two'].map((out) => space.run(['create', template, 'app', '-o', out, '--no-git'], {env})))
  const hash = (text) => `sha256:${createHash('sha256').update(text).digest('hex')}`
  const expected = {
    answers: {port: 80, project_name: 'app'},
    clock: '2027-01-15T08:00:00.000Z',
    files: {'README.md': hash('# app\n'), 'src/main.txt': hash('80')},
    formatVersion: 1,
    name: 'app',
    options: {git: false},
    template: {format: 'x402', name: 'Sample', source: '~/template', version: '1.0.0'},
  }
  for (const out of ['one', 'two'])
    expect(space.read(out, 'app/.x402.json')).toBe(`${JSON.stringify(expected, undefined, 2)}\n`)
})

test("a downloaded template with no name of its own takes its source's", async () => {
  const space = workspace()
  space.commit(writeTree(space.path('starter'), {'a.txt': ''}))
  expect((await space.run(['info', './starter', '--ref', 'main', '--json'])).json.name).toBe('starter')
})
