import {once} from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import {describe, expect, onTestFinished, test} from 'vitest'
import {answerGit, commitRepository, serveGit} from '../support/git-http.js'
import {serve} from '../support/server.js'
import {createFrom as create, recordOf, sourceFailure as failure} from '../support/sources.js'
import {KEYS, openTerminal} from '../support/terminal.js'
import {HEADER, isWindows, workspace, writeTree} from '../support/workspace.js'

const TEMPLATE = {'x402.toml': HEADER, v: 'first'}
const PASSWORD = `s3cret "$HOME' %s`

test('a commit is fetched once, and its full id then needs no server', async () => {
  const space = workspace()
  const {folder, commit} = commitRepository(space, TEMPLATE)
  const server = await serveGit(space, {web: folder})
  const url = `${server.url}/web`
  expect((await create(space, url)).files).toEqual({v: 'first'})
  const fetching = server.requests.splice(0).length
  expect((await create(space, url)).files).toEqual({v: 'first'})
  expect(server.requests.length).toBeLessThan(fetching / 2)

  space.commit(writeTree(folder, {v: 'second'}))
  expect((await create(space, url)).files).toEqual({v: 'second'})
  expect((await create(space, `${url}#${commit.slice(0, 8)}`)).files).toEqual({v: 'first'})
  await server.close()
  expect((await create(space, `${url}#${commit}`)).files).toEqual({v: 'first'})
  expect((await create(space, url, ['--offline'])).files).toEqual({v: 'second'})
  expect((await failure(space, `${url}#other`, ['--offline'])).code).toBe('offline')
})

test('a copy that lacks a submodule serves only --offline, with its warning', async () => {
  const space = workspace()
  const library = commitRepository(space, {l: 'library'})
  const folders = {web: commitRepository(space, TEMPLATE, {lib: ['../library', library.commit]}).folder}
  const url = `${(await serveGit(space, folders)).url}/web`
  for (const args of [[], ['--offline']])
    expect((await create(space, url, args)).json.warnings).toEqual([expect.stringContaining('submodule lib was left')])
  folders.library = library.folder
  const {files, json} = await create(space, url)
  expect([files['lib/l'], json.warnings]).toEqual(['library', []])
})

describe.skipIf(isWindows)('on a terminal', () => {
  async function setUp() {
    const space = workspace()
    const library = commitRepository(space, {l: 'library'})
    const other = await serveGit(space, {library: library.folder})
    const submodules = {near: ['../library', library.commit], far: [`${other.url}/library`, library.commit]}
    const {folder} = commitRepository(space, TEMPLATE, submodules)
    const {url} = await serveGit(space, {web: folder, library: library.folder}, `me:${PASSWORD}`)
    const open = () => openTerminal(space, ['create', `${url}/web`, 'app', '--no-git'])
    return {space, url, other, open}
  }

  test('a login is asked for once, with nothing drawn over it, and the helper keeps it', async () => {
    const {space, url, other, open} = await setUp()
    space.git(space.home, 'config', '--global', 'credential.helper', 'store')
    const terminal = open()
    await terminal.answer('Username for', 'me')
    await terminal.answer('Password for', PASSWORD)
    expect(await terminal.exit).toBe(0)
    expect(space.tree('app')).toMatchObject({'near/l': 'library', 'far/l': 'library'})
    expect(terminal.raw()).toMatch(/Username for '[^']+': me\r\nPassword for '[^']+': \r\n/)
    expect(terminal.text().match(/Username|s3cret/g)).toEqual(['Username'])
    expect(other.requests.filter(({headers}) => headers.authorization)).toEqual([])

    fs.rmSync(space.env.X402_CACHE_DIR, {recursive: true})
    expect((await create(space, `${url}/web`)).files['near/l']).toBe('library')
  })

  test('a wrong login is refused, and Ctrl+C at the prompt cancels', async () => {
    const {space, open} = await setUp()
    const wrong = open()
    await wrong.answer('Username for', 'me')
    await wrong.answer('Password for', 'wrong')
    await wrong.see('git-access-denied')
    expect(await wrong.exit).toBe(4)

    const cancelled = open()
    await cancelled.see('Username for')
    cancelled.type(KEYS.ctrlC)
    expect(await cancelled.exit).toBe(130)
    expect(space.tree()).toEqual({})
  })
})

test('a server that falls silent is given up on, be it in the handshake or in the fetch', async () => {
  const space = workspace()
  space.config('[limits]\nnetwork_seconds = 1\n')
  const mute = net.createServer((socket) => socket.resume().on('error', () => {}))
  await once(mute.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void mute.close())
  expect(await failure(space, `https://127.0.0.1:${mute.address().port}/web`)).toMatchObject({
    code: 'git-unreachable',
    message: expect.stringContaining('timed out'),
  })

  const {folder} = commitRepository(space, TEMPLATE)
  const server = await serve((request, response) => {
    if (server.requests.length <= 3) answerGit(space, folder, request, response)
  })
  expect((await failure(space, `${server.url}/web`)).code).toBe('git-unreachable')
  expect(server.requests).toHaveLength(4)
})

test('the prefixes of hosts stand for their git URLs', async () => {
  const space = workspace()
  const mirror = path.join(space.root, 'mirror')
  // Every address of these hosts leads to a folder here.
  const hosts = {
    'https://gitlab.com/': 'gl',
    'git@gitlab.com:': 'gl-ssh',
    'https://bitbucket.org/': 'bb',
    'git@bitbucket.org:': 'bb-ssh',
    'git@127.0.0.1:': 'gh-ssh',
  }
  for (const [address, name] of Object.entries(hosts)) {
    space.git(space.home, 'config', '--global', `url.${path.join(mirror, name)}/.insteadOf`, address)
    const folder = path.join(mirror, name, name.startsWith('gl') ? 'a/b/c.git' : 'a/b.git')
    space.commit(writeTree(folder, {'x402.toml': HEADER, v: name, 'sub/x402.toml': HEADER, 'sub/v': `${name} sub`}))
    space.git(folder, 'tag', 'v/1')
    space.commit(writeTree(folder, {v: `${name} head`}))
  }
  for (const [spec, v, source] of [
    ['gl:a/b/c', 'gl head', 'gl:a/b/c'],
    ['gl+https:a/b/c.git#v/1', 'gl', 'gl:a/b/c'],
    ['gl+ssh:a/b/c#v/1', 'gl-ssh', 'gl+ssh:a/b/c'],
    ['bb:a/b/sub', 'bb sub', 'bb:a/b'],
    ['bb+ssh:a/b', 'bb-ssh head', 'bb+ssh:a/b'],
    ['gh+ssh:a/b#v/1', 'gh-ssh', 'gh+ssh:a/b'],
  ]) {
    expect([(await create(space, spec)).files.v, recordOf(space).source]).toEqual([v, source])
  }
  expect((await failure(space, 'gl:alone')).code).toBe('repository-name-invalid')
})
