import {execFileSync} from 'node:child_process'
import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {expect, test} from 'vitest'
import {serve} from '../support/server.js'
import {openTerminal} from '../support/terminal.js'
import {HEADER, isWindows, readTree, workspace, writeTree} from '../support/workspace.js'

const lines = (...words) => words.map((word) => `${word}\n`).join('')
const binary = (byte) => Buffer.from([0, byte])

/** A project made from a template in git (or, if `local`, in a plain folder), and ways to move either. */
async function start(files, {local = false, args = []} = {}) {
  const space = workspace()
  const template = space.template({'x402.toml': HEADER, ...files})
  const change = (folder, tree) => {
    for (const name of Object.keys(tree)) fs.rmSync(path.join(folder, name), {force: true, recursive: true})
    writeTree(folder, Object.fromEntries(Object.entries(tree).filter(([, entry]) => entry !== null)))
  }
  if (!local) space.commit(template)
  const created = await space.run([
    'create',
    local ? template : pathToFileURL(template).href,
    'app',
    '--no-git',
    ...args,
  ])
  expect(created.code, created.stderr).toBe(0)
  return {
    space,
    template,
    edit: (tree) => change(space.path('app'), tree),
    release(tree) {
      change(template, tree)
      return local || space.commit(template)
    },
    update: (...flags) => space.run(['update', 'app', '--json', ...flags]),
  }
}

test('edits on both sides merge, files come and go, and what the user deleted stays deleted', async () => {
  const {space, edit, release, update} = await start({
    'both.txt': lines('{{ project_name }}', 2, 3, 4, 5),
    'windows.txt': lines(1, 2, 3, 4, 5),
    'deleted.txt': 'v1',
    'old/deep/dropped.txt': 'v1',
    'was-file': 'v1',
    'was-folder/a': 'v1',
    'icon.bin': binary(1),
    'run.sh': 'run',
  })
  edit({
    'both.txt': lines('app', 'mine', 3, 4, 5),
    'windows.txt': 'mine\r\n2\r\n3\r\n4\r\n5\r\n',
    'deleted.txt': null,
    'notes.txt': 'mine',
  })
  const commit = release({
    'both.txt': lines('{{ project_name }}', 2, 3, 4, 'theirs'),
    'windows.txt': lines(1, 2, 3, 4, 'theirs'),
    'deleted.txt': 'v2',
    old: null,
    'was-file': null,
    'was-file/a': 'v2',
    'was-folder': 'v2',
    'icon.bin': binary(2),
    'run.sh': {contents: 'run', mode: 0o755},
  })
  const before = space.tree('app', [])
  const [checked, dry] = await Promise.all([
    update('--check'),
    space.run(['update', 'app', '--dry-run'], {env: {FORCE_COLOR: '1'}}),
  ])
  expect([checked.code, checked.json.moved, dry.code, space.tree('app', [])]).toEqual([1, true, 0, before])
  expect(dry.stdout).toContain('\u001B[31m-5\u001B[39m\n\u001B[32m+theirs\u001B[39m')

  const {code, json} = await update()
  expect([code, json]).toMatchObject([0, {conflicts: [], template: {commit}}])
  expect(space.tree('app')).toEqual({
    'both.txt': lines('app', 'mine', 3, 4, 'theirs'),
    'windows.txt': 'mine\r\n2\r\n3\r\n4\r\ntheirs\r\n',
    'notes.txt': 'mine',
    'was-file/a': 'v2',
    'was-folder': 'v2',
    'icon.bin': '\0\u0002',
    'run.sh': 'run',
  })
  if (!isWindows) expect(fs.statSync(space.path('app/run.sh')).mode & 0o100).toBe(0o100)
  expect(readTree(json.backup)['both.txt']).toBe(before['both.txt'])
  expect((await update('--check')).code).toBe(0)
  expect((await update('--restore')).json.changed).toEqual(['deleted.txt'])
})

test("conflicts are marked and listed, exit with 5, and lose nothing of the user's", async () => {
  const {space, edit, release, update} = await start({line: lines('a', 'b'), 'icon.bin': binary(1), dropped: 'v1'})
  edit({line: lines('a', 'mine'), 'icon.bin': binary(7), dropped: 'mine', added: lines('same', 'mine'), folder: 'mine'})
  release({
    line: lines('a', 'theirs'),
    'icon.bin': binary(2),
    dropped: null,
    added: lines('same', 'theirs'),
    'folder/a': '',
  })
  const {code, json} = await update()
  expect([code, json.conflicts.sort()]).toEqual([5, ['added', 'dropped', 'folder/a', 'icon.bin', 'line']])
  const markers = lines('<<<<<<< your project', 'mine', '=======', 'theirs', '>>>>>>> template')
  expect(space.tree('app')).toEqual({
    line: `a\n${markers}`,
    added: `same\n${markers}`,
    'icon.bin': '\0\u0007',
    'icon.bin.x402-new': '\0\u0002',
    dropped: 'mine',
    folder: 'mine',
  })
})

test('a local folder falls back on hashes, and still merges a changed answer', async () => {
  const manifest = `${HEADER}[parameters]\ndocker = { type = "boolean", default = false }`
  const files = {
    'x402.toml': manifest,
    plain: 'v1',
    edited: 'v1',
    readme: lines('{{ docker }}', 2, 3),
    '{% if docker %}Dockerfile{% endif %}': '',
  }
  const {space, edit, release, update} = await start(files, {local: true})
  edit({edited: 'mine', readme: lines(false, 2, 'mine')})
  expect((await update('--check')).code).toBe(0)
  release({plain: 'v2', edited: 'v2'})
  expect((await update('--check')).code).toBe(1)
  const {code, json} = await update('--define', 'docker=true')
  expect([code, json.conflicts]).toEqual([5, ['edited']])
  expect(space.tree('app')).toEqual({
    plain: 'v2',
    edited: 'mine',
    'edited.x402-new': 'v2',
    readme: lines(true, 2, 'mine'),
    Dockerfile: '',
  })
  expect((await update()).json).toMatchObject({changed: [], conflicts: []})
})

test.each([false, true])('random values and dates of the first run are no changes (local: %s)', async (local) => {
  const file = (last) => lines('KEY="{{ random_ascii_string(30) }}"', "{% now 'utc', '%Y' %}", '{{ uuid4() }}', last)
  const space = workspace()
  const template = space.template({'cookiecutter.json': '{"name": "app"}', '{{cookiecutter.name}}/env': file('v1')})
  space.commit(template)
  await space.run(['create', local ? template : pathToFileURL(template).href, '--no-git'], {
    env: {SOURCE_DATE_EPOCH: '1000000000'},
  })
  const first = space.read('app/env')
  space.commit(writeTree(template, {'{{cookiecutter.name}}/env': file('v2')}))
  expect((await space.run(['update', 'app'])).code).toBe(0)
  expect([space.read('app/env'), first]).toEqual([first.replace(/v1\n$/, 'v2\n'), expect.stringContaining('\n2001\n')])
})

test("a random value that the user replaced is an edit, so its file outlives the template's", async () => {
  const space = workspace()
  const files = {
    'cookiecutter.json': '{"name": "app"}',
    '{{cookiecutter.name}}/a': '',
    '{{cookiecutter.name}}/env': 'KEY="{{ uuid4() }}"',
  }
  const template = space.template(files)
  space.commit(template)
  await space.run(['create', pathToFileURL(template).href, '--no-git'])
  space.write({'app/env': 'KEY="my own"'})
  fs.rmSync(path.join(template, '{{cookiecutter.name}}/env'))
  space.commit(template)
  const {json} = await space.run(['update', 'app', '--json'])
  expect([json.conflicts, space.read('app/env')]).toEqual([['env'], 'KEY="my own"'])
})

test('only new questions and secrets are asked', async () => {
  const parameters = `${HEADER}[parameters]\nold = { type = "string" }\ntoken = { type = "secret" }\n`
  const args = ['-d', 'old=kept', '-d', 'token=first-secret']
  const {space, release} = await start({'x402.toml': parameters, out: '{{ old }} {{ token }}'}, {args})
  release({'x402.toml': `${parameters}fresh = { type = "string" }`, out: '{{ old }} {{ token }} {{ fresh }}'})
  const terminal = openTerminal(space, ['update', 'app'])
  await terminal.answer('token', 'first-secret')
  await terminal.answer('fresh', 'new')
  expect(await terminal.exit).toBe(0)
  expect(space.read('app/out')).toBe('kept first-secret new')
  expect(terminal.text() + space.read('app/.x402.json')).not.toContain('first-secret')
})

test('uncommitted changes need --force, commands need consent, and a failed one undoes all', async () => {
  const {space, edit, release, update} = await start({a: 'v1', 'gone/b': 'v1'})
  space.commit(space.path('app'))
  release({'x402.toml': `${HEADER}[[commands]]\nrun = ["node", "-e", "process.exit(1)"]`, a: 'v2', gone: null, c: 'v2'})
  edit({notes: 'mine'})
  const before = space.tree('app', ['.git'])
  const refused = await Promise.all([update('--skip-commands'), update('--force')])
  expect(refused.map(({json}) => json.error.code)).toEqual(['uncommitted-changes', 'consent-required'])
  expect((await update('--force', '--allow-commands')).code).toBe(1)
  expect(space.tree('app', ['.git'])).toEqual(before)

  space.commit(space.path('app'))
  const {json} = await update('--skip-commands')
  expect([json.changed, json.backup]).toEqual([['a', 'c', 'gone/b'], undefined])
})

test('--ref moves to another version, which later updates follow', async () => {
  const {space, template, release, update} = await start({a: 'v1'})
  release({a: 'v2'})
  space.git(template, 'tag', 'v2')
  release({a: 'v3'})
  await update('--ref', 'v2')
  expect([(await update()).json.changed, space.read('app/a')]).toEqual([[], 'v2'])
})

test("an archive's old version comes from the cache, and list marks the copy that is behind", async () => {
  const space = workspace()
  const template = space.template({'x402.toml': HEADER, a: lines(1, 2, 3)})
  const zip = () => execFileSync('git', ['archive', '--format=zip', space.commit(template)], {cwd: template})
  let archive = zip()
  const server = await serve((request, response) => {
    const checksum = `sha256:${createHash('sha256').update(archive).digest('hex')}`
    response.end(
      request.url === '/t.zip'
        ? archive
        : JSON.stringify({version: 1, templates: [{name: 't', url: 't.zip', checksum}]}),
    )
  })
  space.config(`[registries.acme]\nurl = "${server.url}/index.json"`)
  const isOutdated = async () => (await space.run(['list', 'acme', '--refresh', '--json'])).json.templates[0].outdated
  await space.run(['create', 'acme:t', 'app', '--no-git'])
  space.write({'app/a': lines('mine', 2, 3)})
  writeTree(template, {a: lines(1, 2, 'theirs')})
  archive = zip()
  expect(await isOutdated()).toBe(true)
  await space.run(['update', 'app'])
  expect([space.read('app/a'), await isOutdated()]).toEqual([lines('mine', 2, 'theirs'), false])
})

test('a missing, damaged or newer record changes nothing', async () => {
  const {space, release} = await start({a: 'v1'})
  release({a: 'v2'})
  const record = JSON.parse(space.read('app/.x402.json'))
  const records = [
    [undefined, 'record-missing'],
    ['<<<<<<< HEAD', 'record-damaged'],
    [JSON.stringify({...record, answers: 5}), 'record-damaged'],
    [JSON.stringify({...record, files: {'../app/a': record.files.a}}), 'record-damaged'],
    [JSON.stringify({formatVersion: 2}), 'record-newer'],
  ]
  const attempt = async ([text, code], index) => {
    const files = {a: 'v1', ...(text && {'.x402.json': text})}
    const run = await space.run(['update', writeTree(space.path(`p${index}`), files), '--json'])
    expect([run.code, run.json.error.code, space.tree(`p${index}`, [])]).toEqual([2, code, files])
  }
  await Promise.all(records.map(attempt))
})

test("a teammate's update keeps the author, and the record holds no more of them than the files do", async () => {
  const {space, release, update} = await start({'a.txt': 'by {{ author }}', 'b.txt': '{{ author }} 1'}, {local: true})
  expect(JSON.parse(space.read('app/.x402.json')).gitIdentity).toEqual({name: 'Test Author'})
  writeTree(space.home, {'.gitconfig': '[user]\nname = Teammate\n'})
  release({'b.txt': '{{ author }} 2'})
  expect((await update()).json.changed).toEqual(['b.txt'])
  expect(space.tree('app')).toEqual({'a.txt': 'by Test Author', 'b.txt': 'Test Author 2'})
})
