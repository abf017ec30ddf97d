import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {expect, test} from 'vitest'
import {entriesOf, integrity, sha256, tarGz, zip} from '../support/archives.js'
import {placePlugins} from '../support/plugins.js'
import {serve} from '../support/server.js'
import {HEADER, isWindows, readTree, workspace} from '../support/workspace.js'

const TEMPLATE = {'x402.toml': HEADER, 'hello.txt': 'Hello {{ project_name }}'}
const ZIP = zip(entriesOf(TEMPLATE, 'top/'))
const COMMIT = 'c0ffee'.padEnd(40, '0')

const create = (space, spec, name, ...args) => space.run(['create', spec, name, '--json', '--no-git', ...args])
const recordOf = (space, name) => space.read(name, '.x402.json')

function cacheEntries(space) {
  const folder = path.join(space.env.X402_CACHE_DIR, 'downloads')
  return fs.existsSync(folder) ? fs.readdirSync(folder) : []
}

/** Serves `host.bytes` at every path. */
async function hostOf(bytes) {
  const host = await serve((request, response) => response.end(host.bytes))
  return Object.assign(host, {bytes})
}

/** A plugin for which a template's name is the source itself, as JSON. */
function installPassThrough(space) {
  const resolve = `({spec}) => ({kind: 'archive', spec: 'pass', ...JSON.parse(spec)})`
  placePlugins(space, {pass: `export default () => ({name: 'pass', resolve: ${resolve}})`})
}

test.skipIf(isWindows)('what git archive writes makes the same project as its folder, in every format', async () => {
  const space = workspace()
  const long = `${'long-name/'.repeat(15)}é.txt`
  const folder = space.template({
    ...TEMPLATE,
    [long]: 'x',
    run: {contents: '#!/bin/sh', mode: 0o755},
    link: {link: 'run'},
  })
  const commit = space.commit(folder)
  await create(space, folder, 'app')
  const expected = space.tree('app')
  expect(expected).toMatchObject({'hello.txt': 'Hello app', [long]: 'x', link: {link: 'run'}})

  for (const [format, file, spec, prefix] of [
    ['zip', 'a.zip', 'a.zip', 'repo-1f2e/'],
    ['tar', 'b #1.tar', './b #1.tar', ''],
    ['tar.gz', 'misnamed.ZIP', pathToFileURL(space.path('misnamed.ZIP')).href, 'top/'],
  ]) {
    fs.rmSync(space.path('app'), {recursive: true})
    space.git(folder, 'archive', `--format=${format}`, `--prefix=${prefix}`, '-o', space.path(file), 'HEAD')
    expect((await create(space, spec, 'app')).json.warnings).toEqual([])
    expect(space.tree('app')).toEqual(expected)
    expect(['run', 'hello.txt'].map((name) => fs.statSync(space.path('app', name)).mode & 0o100)).toEqual([0o100, 0])
    expect(recordOf(space, 'app')).toContain(commit)
  }
})

test('a URL is fetched once for --offline and --checksum, and its token is kept nowhere', async () => {
  const space = workspace()
  const host = await hostOf(ZIP)
  const url = (token) => `${host.url.replace('//', `//me:${token}@`)}/t.zip?token=${token}`
  expect((await create(space, url('hunter2'), 'cold', '--offline')).json.error.code).toBe('offline')
  const first = await create(space, url('hunter2'), 'one', '-vv')
  expect(space.read('one', 'hello.txt')).toBe('Hello one')
  expect(recordOf(space, 'one')).toContain(sha256(ZIP))
  expect(JSON.stringify([first, readTree(space.root, [])])).not.toContain('hunter2')

  expect((await create(space, url('other'), 'two', '--checksum', sha256(ZIP))).code).toBe(0)
  expect((await create(space, url('hunter2'), 'three', '--offline')).code).toBe(0)
  expect(host.requests.map((it) => it.query)).toEqual([{token: 'hunter2'}])

  host.bytes = tarGz(entriesOf({...TEMPLATE, 'hello.txt': 'Changed'}))
  await create(space, url('hunter2'), 'four')
  expect(space.read('four', 'hello.txt')).toBe('Changed')
})

test('a failure leaves no project, no cache entry and no temporary file', async () => {
  const space = workspace()
  const host = await hostOf()
  space.config('[limits]\nunpacked_bytes = 5000\n')
  for (const [bytes, args, code, exit] of [
    ['not even an archive', ['--checksum', sha256(ZIP)], 'checksum-mismatch', 4],
    ['<!doctype html><title>Sign in</title>', [], 'not-an-archive', 4],
    [zip([...entriesOf(TEMPLATE), {name: 'last', data: 'x', crc: 1}]), [], 'archive-corrupt', 4],
    [tarGz(entriesOf({...TEMPLATE, big: 'x'.repeat(5000)})), [], 'limit-exceeded', 3],
    [ZIP, ['--ref', 'main'], 'ref-unsupported', 2],
  ]) {
    host.bytes = bytes
    const result = await create(space, `${host.url}/t.zip`, 'app', ...args)
    expect([result.json.error.code, result.code]).toEqual([code, exit])
    expect([space.tree(), cacheEntries(space), fs.readdirSync(space.temporary)]).toEqual([{}, [], []])
  }
})

test('a file on disk is read every time, and a folder named like an archive is a folder', async () => {
  const space = workspace()
  space.write({'t.zip': ZIP, 'folder.zip/x402.toml': HEADER, 'folder.zip/a': 'a'})
  expect((await create(space, 't.zip', 'one', '--checksum', sha256(ZIP))).code).toBe(0)
  space.write({'t.zip': zip(entriesOf(TEMPLATE))})
  expect((await create(space, 't.zip', 'two', '--checksum', sha256(ZIP))).json.error.code).toBe('checksum-mismatch')
  expect((await create(space, './gone.tgz', 'two')).json.error.code).toBe('archive-not-found')
  expect((await create(space, './folder.zip', 'two')).json.files).toContain('a')
})

test("a plugin's headers are sent, its checksum is checked, and what it names is found in the cache", async () => {
  const space = workspace()
  installPassThrough(space)
  const bytes = zip(entriesOf(TEMPLATE), {comment: COMMIT})
  const host = await hostOf(bytes)
  const run = (source, name, ...args) => create(space, JSON.stringify({url: `${host.url}/t`, ...source}), name, ...args)

  expect((await run({headers: {authorization: 'Bearer abc'}}, 'plain')).code).toBe(0)
  expect(host.requests[0].headers.authorization).toBe('Bearer abc')
  const weakAndStrong = `${integrity('sha1', 'other')} ${integrity('sha384', bytes)}`
  for (const [at, source] of [
    {commit: COMMIT},
    {checksum: integrity('sha512', bytes)},
    {checksum: weakAndStrong},
  ].entries())
    expect((await run(source, `kept${at}`)).code).toBe(0)
  expect(host.requests).toHaveLength(1)

  expect((await run({checksum: integrity('sha1', 'other')}, 'bad')).json.error.code).toBe('checksum-mismatch')
  expect((await run({checksum: 'md5-AAAA'}, 'bad')).json.error.code).toBe('checksum-invalid')

  // The same commit, packed anew.
  host.bytes = ZIP
  expect((await run({commit: COMMIT}, 'repacked', '--checksum', sha256(ZIP))).code).toBe(0)
  expect((await run({commit: COMMIT}, 'bad', '--checksum', sha256('other'))).json.error.code).toBe('checksum-mismatch')
  expect(host.requests).toHaveLength(4)
})

test('submodules and LFS pointers are warned of by name, also from the cache', async () => {
  const space = workspace()
  const folder = space.template({
    ...TEMPLATE,
    '.gitmodules': '[submodule "lib"]\n\tpath = vendor/my lib\n\turl = ../lib\n[submodule "old"]\n\tpath = gone\n',
    'logo.png': `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`,
  })
  space.commit(folder)
  space.git(folder, 'update-index', '--add', '--cacheinfo', `160000,${COMMIT},vendor/my lib`)
  space.git(folder, 'archive', '--prefix=top/', '-o', space.path('t.zip'), space.git(folder, 'write-tree'))
  for (const name of ['one', 'two']) {
    expect((await create(space, 't.zip', name)).json.warnings).toEqual([
      expect.stringMatching(/LFS pointers.*: logo\.png\./),
      expect.stringMatching(/empty: vendor\/my lib\. A git URL/),
    ])
  }
  expect(cacheEntries(space)).toHaveLength(1)
})
