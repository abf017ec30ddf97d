// A project whose .x402.json was edited by someone else, and what `update` then does.
import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {entriesOf, sha256, tarGz} from '../support/archives.js'
import {commitRepository} from '../support/git-http.js'
import {serve} from '../support/server.js'
import {addSourcePlugins, heardBy, SECRET, watchedWorkspace} from '../support/watched.js'
import {HEADER, isWindows, writeTree} from '../support/workspace.js'

const TOKEN = `token-${SECRET}`
const MODES = [[], ['--check'], ['--dry-run']]

/** A project from a local repository, on a machine with a token for every host. */
async function setUp() {
  const machine = await watchedWorkspace()
  const {space, attempt} = machine
  addSourcePlugins(space)
  Object.assign(space.env, {GITHUB_TOKEN: TOKEN, GITLAB_TOKEN: TOKEN})
  space.config(`[registries.acme]\nurl = "http://127.0.0.1:1/index.json"\ntoken = "${TOKEN}"\n`)
  const {folder} = commitRepository(space, {'x402.toml': HEADER, a: '{{ project_name }}'})
  expect((await machine.create(folder, ['--ref=main', '--no-git'])).code).toBe(0)
  space.commit(writeTree(folder, {b: 'new'}))
  const record = JSON.parse(space.read('app/.x402.json'))

  function update({template, ...rest}, args = []) {
    space.write({'app/.x402.json': JSON.stringify({...record, ...rest, template: {...record.template, ...template}})})
    return attempt(['update', ...args], {cwd: space.path('app')})
  }
  return {...machine, update}
}

const unversioned = (source, more) => ({template: {source, ref: undefined, commit: undefined, ...more}})

function scripted({space, trap}) {
  return space.template({
    'cargo-generate.toml': '[hooks]\npre = ["pre.rhai"]\n',
    'pre.rhai': `system::command("${trap}", []);`,
    c: '',
  })
}

describe.skipIf(isWindows)('an edited record', () => {
  test('is refused in every mode where it aims at a program, a private folder or a stranger', async () => {
    const {space, outside, trap, stranger, update} = await setUp()
    const keys = space.template({id_ed25519: SECRET})
    for (const [edit, error] of [
      [{template: {ref: `--upload-pack=${trap}`}}, 'git-ref-not-found'],
      [{template: {subfolder: outside}}, 'subfolder-outside-source'],
      [unversioned(keys, {format: 'cargo-generate'}), 'record-folder-unconfirmed'],
      [unversioned(`${stranger.url}/acme/t`), 'git-access-denied'],
    ]) {
      for (const mode of MODES) expect((await update(edit, mode)).error, JSON.stringify([edit, mode])).toBe(error)
    }
    expect((await update(unversioned(keys, {format: 'guidon'}))).error).toBe('record-folder-unconfirmed')
    for (const format of ['x402', 'cookiecutter', 'petridish', 'spawnpoint', 'liftoff']) {
      expect((await update(unversioned(keys, {format}), ['--dry-run'])).code, format).toBe(3)
    }
  })

  test('is refused for what no source or option can be', async () => {
    const {outside, trap, stranger, update} = await setUp()
    const hash = sha256(SECRET)
    for (const [edit, error] of [
      [unversioned(`ext::${trap}`), 'template-not-found'],
      [unversioned(`ssh://-oProxyCommand=${trap}/t`), 'git-url-invalid'],
      [unversioned(`${stranger.url}/repos/acme/t/zipball/main.zip`), 'unauthorized'],
      [unversioned(`gh:${stranger.url}/t`), 'repository-name-invalid'],
      [unversioned(`gl:${stranger.url}/t`), 'invalid-url'],
      [unversioned(`npm:${stranger.url}/t`), 'invalid-url'],
      [unversioned(`acme:${stranger.url}/t`), 'connection-refused'],
      [{template: {ref: 'refs/\0'}}, 'record-damaged'],
      [{options: {license: true}}, 'record-damaged'],
      [{options: {license: `${outside}/private`}}, expect.stringMatching(/licen[cs]e/)],
      [{files: {[`${outside}/private`]: hash}}, 'record-damaged'],
      [{files: {'.git/config': hash}}, 'record-damaged'],
    ]) {
      expect((await update(edit)).error, JSON.stringify(edit)).toEqual(error)
    }
  })

  test('updates, and no more, with an option for a commit, shell in an answer or a path through a link', async () => {
    const {space, outside, trap, update} = await setUp()
    space.write({'app/l': {link: outside}})
    const {json} = await update({
      template: {commit: `--upload-pack=${trap}`},
      answers: {extra: `$(${trap})`},
      files: {'l/private': sha256(SECRET)},
    })
    expect(json).toMatchObject({
      changed: ['b'],
      warnings: expect.arrayContaining([expect.stringMatching(/cannot be had/)]),
    })
  })

  test('cannot consent to commands', async () => {
    const machine = await setUp()
    const options = {commands: 'allow', allowCommands: true, fmt: true}
    const edit = {...unversioned(scripted(machine), {format: 'cargo-generate'}), options, commands: 'allow'}
    const codes = []
    for (const mode of MODES) codes.push((await machine.update(edit, mode)).code)
    expect(codes).toEqual([6, 1, 0])
  })

  test('is not read through a link', async () => {
    const {space, outside, attempt} = await watchedWorkspace()
    space.write({'app/.x402.json': {link: path.join(outside, 'private')}})
    expect((await attempt(['update', 'app'])).json.error).toMatchObject({message: '.x402.json is a link, not a file.'})
  })

  test('a folder with a placeholder needs no manifest, and the user may name one with neither', async () => {
    const {space, create, attempt} = await watchedWorkspace()
    const folder = space.template({'Cargo.toml': '[package]\nname = "{{project-name}}"\n'})
    await create(folder, ['--no-git'])
    writeTree(folder, {b: ''})
    expect((await attempt(['update', 'app'])).json.changed).toEqual(['b'])
    fs.rmSync(path.join(folder, 'Cargo.toml'))
    expect((await attempt(['update', 'app', '--template', folder])).json.removed).toEqual(['Cargo.toml'])
  })

  test("cannot have the project's .npmrc send a variable to a registry", async () => {
    const {space, stranger, update} = await setUp()
    const lines = (url) => `registry=${url}/\n${url.slice('http:'.length)}/:_authToken=\${GITHUB_TOKEN}\n`
    space.write({'app/.npmrc': lines(stranger.url)})
    for (const mode of MODES) expect((await update(unversioned('npm:t'), mode)).error).toBe('access-denied')
    space.write({'app/.npmrc': `registry=${stranger.url}\nuserconfig=second\n`, 'app/second': lines(stranger.url)})
    expect((await update(unversioned('npm:t'))).json.error.fix).toContain('--template')

    // A mirror that passes on the public registry's addresses, which the closed proxy keeps out of reach.
    const dist = {tarball: 'https://registry.npmjs.org/t/-/t.tgz'}
    const bytes = tarGz(entriesOf({'x402.toml': HEADER, c: ''}, 'package/'))
    const own = await serve(({url}, response) =>
      response.end(url === '/npm/t/-/t.tgz' ? bytes : JSON.stringify({versions: {'1.0.0': {version: '1.0.0', dist}}})),
    )
    space.env.HTTPS_PROXY = 'http://127.0.0.1:1'
    space.write({'app/.npmrc': lines(`${own.url}/npm`)})
    expect((await update(unversioned('npm:t'), ['--template=npm:t'])).json.changed).toContain('c')
    expect(heardBy(own)).toContain(TOKEN)
  })
})
