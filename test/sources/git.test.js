import {once} from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {describe, expect, onTestFinished, test} from 'vitest'
import {parseRemote, relativeRemote} from '../../src/plugins/sources/git/remote.js'
import {resolveGitUrl} from '../../src/plugins/sources/git/resolve.js'
import {commitRepository} from '../support/git-http.js'
import {createFrom as create, sourceFailure as failure} from '../support/sources.js'
import {HEADER, isWindows, workspace, writeTree} from '../support/workspace.js'

const urlOf = (folder) => pathToFileURL(folder).href
const script = (text) => ({contents: `#!/bin/sh\n${text}\n`, mode: 0o755})
const configure = (space, key, value) => space.git(space.home, 'config', '--global', key, value)

function repository(space, tree, submodules) {
  const {folder, commit} = commitRepository(space, tree, submodules)
  return {folder, commit, url: urlOf(folder), sibling: `../${path.basename(folder)}`}
}

/** Puts an `ssh` on PATH that notes its arguments and then runs `action`: by default, the remote command. */
function standInSsh(space, action = 'for last; do :; done; exec sh -c "git ${last#git-}"') {
  const log = path.join(space.root, 'ssh.log')
  const bin = writeTree(path.join(space.root, 'bin'), {ssh: script(`printf '%s\\n' "$@" >> "$SSH_LOG"\n${action}`)})
  const env = {PATH: bin + path.delimiter + space.env.PATH, SSH_LOG: log}
  return {env, args: () => fs.readFileSync(log, 'utf8').split('\n')}
}

/** Serves a repository as plain files, which allows no shallow fetch, to the login `user:s3cret`. */
async function serveAsFiles(space, {folder}) {
  space.git(folder, 'update-server-info')
  const server = http.createServer((request, response) => {
    const file = path.join(folder, request.url.split('?')[0])
    if (request.headers.authorization !== `Basic ${btoa('user:s3cret')}`) {
      response.writeHead(401, {'www-authenticate': 'Basic realm="git"'}).end()
    } else if (fs.existsSync(file)) response.end(fs.readFileSync(file))
    else response.writeHead(404).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return {server, host: `127.0.0.1:${server.address().port}`}
}

describe('addresses', () => {
  test.each([
    ['https://me:pw@example.com/a/b.git#v1', 'https://example.com/a/b.git', 'v1'],
    ['https://token@example.com/a/b', 'https://example.com/a/b', undefined],
    ['git+ssh://git:pw@example.com:2222/a/b#feature/x', 'ssh://git@example.com:2222/a/b', 'feature/x'],
    ['ssh://me@example.com@example.com/a', 'ssh://me%40example.com@example.com/a', undefined],
    ['git@example.com:a/b.git#', 'git@example.com:a/b.git', undefined],
    ['http://[::1]:3000/a', 'http://[::1]:3000/a', undefined],
  ])('%s is recorded as %s', (spec, recorded, ref) => {
    expect(resolveGitUrl({spec})).toMatchObject({kind: 'git', spec: recorded, ref})
  })

  test.each([
    ['http://me:s3cret@example.com/a', 'insecure-url'],
    ['http://127.0.0.1.example.com/a', 'insecure-url'],
    ['git://example.com/a', 'insecure-url'],
    ['https://me:s3cret/x@example.com/a', 'git-url-invalid'],
    ['ssh://-oOption/a', 'git-url-invalid'],
    ['-oOption@example.com:a', 'git-url-invalid'],
    ['git@example.com:--option', 'git-url-invalid'],
    ['ssh://git@a`id`.example.com/a', 'git-url-invalid'],
    ['ssh://git@a%60id%60.example.com/a', 'git-url-invalid'],
    ['ssh://a%3Bid@example.com/a', 'git-url-invalid'],
    ['a$(id)@example.com:a', 'git-url-invalid'],
    ['ext::program', 'git-url-invalid'],
  ])('%s is refused', (address, code) => {
    const error = expect.objectContaining({code, message: expect.not.stringContaining('s3cret')})
    expect(() => parseRemote(address)).toThrow(error)
  })

  test('a password with a # in it is not taken for a ref', () => {
    expect(() => resolveGitUrl({spec: 'https://me:s3#cret@example.com/a'})).toThrow(
      /^https:\/\/…@example.com\/a is not/,
    )
  })

  test('a plain folder is left to another source', () => {
    expect(resolveGitUrl({spec: urlOf(workspace().cwd)})).toBeUndefined()
  })

  test.each([
    ['https://example.com/a/b.git', '../c.git', 'https://example.com/a/c.git'],
    ['https://example.com/a/b/', '../../../../c', 'https://example.com/c'],
    ['git@example.com:a/b.git', '../../c/d.git', 'git@example.com:c/d.git'],
    ['ssh://git@example.com/a/b', './c', 'ssh://git@example.com/a/b/c'],
  ])('from %s, the submodule %s is %s', (parent, address, expected) => {
    expect(relativeRemote(parseRemote(parent), address).url).toBe(expected)
  })
})

test('the default branch is used unless a branch, tag or commit is named', async () => {
  const space = workspace()
  configure(space, 'init.defaultBranch', 'trunk')
  const {folder, url, commit: first} = repository(space, {'x402.toml': HEADER, v: 'first'})
  const change = (v) => space.commit(writeTree(folder, {v}))
  change('tagged')
  space.git(folder, 'tag', '-a', '-m', 'Release', 'v1.0')
  space.git(folder, 'checkout', '-q', '-b', 'feature/next')
  change('branch')
  space.git(folder, 'checkout', '-q', 'trunk')
  change('head')
  writeTree(folder, {v: 'uncommitted'})

  const version = async (...args) => (await create(space, ...args)).files
  expect(await version(url, ['--offline'])).toEqual({v: 'head'})
  expect(await version(`${url}#v1.0`)).toEqual({v: 'tagged'})
  expect(await version(`${url}#v1.0`, ['--ref', 'feature/next'])).toEqual({v: 'branch'})
  expect(await version(folder, ['--ref', first.slice(0, 7)])).toEqual({v: 'first'})
  // The older protocol hands out no commit by its id.
  configure(space, 'protocol.version', '0')
  expect(await version(`${url}#${first}`)).toEqual({v: 'first'})

  expect(await failure(space, `${url}#trnuk`)).toMatchObject({
    code: 'git-ref-not-found',
    fix: expect.stringContaining('Did you mean "trunk"?'),
  })
  expect((await failure(space, `${url}#${'a'.repeat(40)}`)).code).toBe('git-ref-not-found')
  expect((await failure(space, `${url}#--upload-pack=false`)).code).toBe('git-ref-not-found')
})

test('a bare repository is refused while empty, and works once its only branch is pushed', async () => {
  const space = workspace()
  const bare = path.join(space.root, 'my templates.git')
  space.git(space.root, 'init', '-q', '--bare', '--initial-branch=master', bare)
  expect((await failure(space, urlOf(bare))).code).toBe('git-repository-empty')
  const {folder} = repository(space, {'api/x402.toml': HEADER, 'api/a': '{{ project_name }}', other: ''})
  space.git(folder, 'push', '-q', bare, 'main')
  expect((await create(space, urlOf(bare), ['--subfolder', 'api'])).files).toEqual({a: 'app'})
})

test.skipIf(isWindows)("the user's git settings and variables change no byte and start no program", async () => {
  const space = workspace()
  const files = {lf: 'a\nb\n', crlf: 'a\r\nb\r\n', '.gitattributes': 'lf filter=mark text\n', link: {link: 'lf'}}
  const {url} = repository(space, {'x402.toml': HEADER, ...files, run: script('')})
  const mark = script(`touch '${space.path('ran')}'`)
  const hooks = writeTree(path.join(space.root, 'hooks'), {'reference-transaction': mark, 'post-index-change': mark})
  configure(space, 'core.autocrlf', 'true')
  configure(space, 'core.hooksPath', hooks)
  configure(space, 'filter.mark.smudge', path.join(hooks, 'post-index-change'))
  const names = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_OBJECT_DIRECTORY']
  const env = Object.fromEntries(names.map((name) => [name, space.path(name)]))

  expect((await create(space, url, [], env)).files).toMatchObject(files)
  expect(fs.statSync(space.path('app/run')).mode & 0o100).toBeTruthy()
  expect(fs.readdirSync(space.cwd)).toEqual(['app'])
  expect(fs.readdirSync(space.temporary).filter((name) => name.startsWith('x402'))).toEqual([])
})

test('submodules arrive at their pinned commits, and what cannot be fetched is named', async () => {
  const space = workspace()
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`
  const inner = repository(space, {v: 'pinned', 'logo.png': pointer})
  space.commit(writeTree(inner.folder, {v: 'later'}))
  const middle = repository(space, {m: 'middle'}, {inner: [inner.sibling, inner.commit]})
  const submodules = {'lib/my module': [middle.sibling, middle.commit], gone: ['../nowhere', inner.commit]}
  const {files, json} = await create(space, repository(space, {'x402.toml': HEADER}, submodules).url)

  expect(files).toMatchObject({'lib/my module/m': 'middle', 'lib/my module/inner/v': 'pinned'})
  expect(json.warnings).toEqual([
    expect.stringContaining('The submodule gone was left empty'),
    expect.stringMatching(/Git LFS.*lib\/my module\/inner\/logo\.png/),
  ])
})

describe.skipIf(isWindows)('over SSH', () => {
  test('the identity stays one argument, and submodules cannot read local paths', async () => {
    const space = workspace()
    const ssh = standInSsh(space)
    const other = repository(space, {v: 'other'})
    const urls = {relative: other.sibling, byPath: other.folder, byUrl: other.url}
    const submodules = Object.fromEntries(Object.entries(urls).map(([name, url]) => [name, [url, other.commit]]))
    const {folder} = repository(space, {'x402.toml': HEADER}, submodules)
    const keyName = `my "own" key's $HOME`
    const key = path.join(writeTree(space.home, {[keyName]: 'key'}), keyName)

    const {files, json} = await create(space, `git@host.test:${folder}`, ['--identity', key], ssh.env)
    expect(Object.keys(files).filter((name) => name.endsWith('/v'))).toEqual(['relative/v'])
    expect(json.warnings).toEqual(['byPath', 'byUrl'].map((name) => expect.stringMatching(`${name} .*may not read`)))
    expect(ssh.args().slice(0, 6)).toEqual(['-i', key, '-o', 'IdentitiesOnly=yes', '-o', 'BatchMode=yes'])

    expect((await failure(space, `git@host.test:${folder}/no`, [], ssh.env)).code).toBe('git-repository-not-found')
  })

  test.each([
    ['git@host.test: Permission denied (publickey).', 'git-access-denied'],
    ['ssh: Could not resolve hostname host.test: Name or service not known', 'git-unreachable'],
    ['Host key verification failed.', 'git-host-untrusted'],
  ])('"%s" is explained', async (said, code) => {
    const space = workspace()
    const {env} = standInSsh(space, `echo '${said}' >&2; exit 255`)
    const error = await failure(space, 'ssh://git@host.test/a/b', [], env)
    expect(error).toMatchObject({code, message: expect.stringContaining(said)})
  })

  test('--offline starts no ssh', async () => {
    const space = workspace()
    const ssh = standInSsh(space)
    expect((await failure(space, 'git@host.test:a/b', ['--offline'], ssh.env)).code).toBe('offline')
    expect(ssh.args).toThrow('ENOENT')
  })
})

test('over HTTP a password is used but never shown, and none is asked for', async () => {
  const space = workspace()
  const {server, host} = await serveAsFiles(space, repository(space, {'x402.toml': HEADER, a: 'a'}))
  const created = await create(space, `http://user:s3cret@${host}/.git`, ['-vv'])
  expect(created.files).toEqual({a: 'a'})
  expect(space.read('app/.x402.json')).not.toContain('s3cret')
  const missing = await create(space, `http://user:s3cret@${host}/no.git`, ['-vv'])
  expect(missing.json.error.code).toBe('git-repository-not-found')
  expect(JSON.stringify([created, missing])).not.toContain('s3cret')

  const askpass = path.join(writeTree(space.home, {askpass: script(`touch '${space.path('asked')}'`)}), 'askpass')
  expect((await failure(space, `http://${host}/.git`, [], {GIT_ASKPASS: askpass})).code).toBe('git-access-denied')
  expect(space.tree()).toEqual({})

  await once(server.close(), 'close')
  expect((await failure(space, `http://${host}/.git`)).code).toBe('git-unreachable')
})

test('without git, the error says to install it', async () => {
  const space = workspace()
  const {url} = repository(space, {'x402.toml': HEADER})
  expect((await failure(space, url, [], {PATH: space.cwd})).code).toBe('git-not-installed')
})
