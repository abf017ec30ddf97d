import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import * as tar from 'tar'
import {expect, test} from 'vitest'
import {archiveAddress, gitAddress} from '../../src/plugins/sources/registry/addresses.ts'
import {answerGit} from '../support/git-http.js'
import {serve} from '../support/server.js'
import {HEADER, readTree, workspace} from '../support/workspace.js'

const TOKEN = 'registry-secret-1'
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const indexOf = (...templates) => JSON.stringify({version: 1, templates}, null, 2)
const entryFor = (name, url, bytes) => ({name, url, checksum: `sha256:${sha256(bytes)}`})
const specsIn = ({templates}) => templates.map(({spec}) => spec).filter((spec) => spec.includes(':'))

function archiveSaying(space, text) {
  const cwd = space.template({'top/web/x402.toml': HEADER, 'top/web/note.txt': text, 'top/README.md': ''})
  const file = path.join(space.root, `${text}.tgz`)
  tar.create({cwd, file, gzip: true, sync: true}, ['top'])
  return fs.readFileSync(file)
}

/** A static host with ETags. A number in `files` is a status to answer with. */
async function host(files, options) {
  const statuses = []
  const server = await serve(({url, headers}, response) => {
    const body = files[url.split('?')[0]] ?? 404
    const etag = `"${sha256(String(body))}"`
    const status = typeof body === 'number' ? body : headers['if-none-match'] === etag ? 304 : 200
    statuses.push(status)
    response.writeHead(status, {etag}).end(status === 200 ? body : undefined)
  }, options)
  return {...server, statuses}
}

function commands(space, env) {
  return {
    list: async (...args) => (await space.run(['list', '--json', ...args], {env})).json,
    create: (spec, name, ...args) => space.run(['create', spec, name, '--json', '--no-git', ...args], {env}),
  }
}

test('a private registry is listed and used, also offline, and its token stays on its origin', async () => {
  const space = workspace()
  const [near, far] = [archiveSaying(space, 'near'), archiveSaying(space, 'far')]
  const mirror = await host({'/far.tgz': far}, {tls: true})
  const about = {description: 'Charges', author: 'Acme', language: 'go', tags: ['paid']}
  const index = indexOf(
    {...entryFor('api', 'files/near.tgz', near), ...about, subfolder: 'web'},
    {...entryFor('far', `${mirror.url}/far.tgz`, far), subfolder: 'web'},
  )
  const registry = await host({'/v1/index.json': index, '/v1/files/near.tgz': near}, {tls: true})
  space.config(`[registries.acme]\nurl = "${registry.url}/v1/index.json?key=${TOKEN}"\ntoken_env = "ACME_TOKEN"`)
  const {list, create} = commands(space, {...registry.env, ACME_TOKEN: `${TOKEN}\n`})

  expect((await list()).templates).toContainEqual({
    name: 'api',
    spec: 'acme:api',
    stars: null,
    outdated: false,
    ...about,
  })
  await list()
  const runs = [await create('acme:api', 'one', '-vv'), await create('acme:far', 'two', '-vv')]
  runs.push(await create('acme:api', 'three', '--offline'))
  expect(runs.map(({json}) => json.error)).toEqual([undefined, undefined, undefined])
  expect(['one', 'two', 'three'].map((name) => space.read(name, 'note.txt'))).toEqual(['near', 'far', 'near'])
  expect(space.read('one/.x402.json')).toContain('"acme:api"')

  expect(registry.statuses).toEqual([200, 304, 200, 304])
  expect(registry.requests.map(({headers}) => headers.authorization)).toEqual(Array(4).fill(`Bearer ${TOKEN}`))
  expect(JSON.stringify([mirror.requests, runs, space.tree(), readTree(space.env.X402_CACHE_DIR)])).not.toContain(TOKEN)
})

test('an old cached index gives no wrong error', async () => {
  const space = workspace()
  const files = {}
  const publish = (text, ...names) => {
    files['/a.tgz'] = archiveSaying(space, text)
    files['/'] = indexOf(...names.map((name) => ({...entryFor(name, 'a.tgz', files['/a.tgz']), subfolder: 'web'})))
  }
  space.config(`[registries.acme]\nurl = "${(await host(files)).url}"`)
  const {list, create} = commands(space)
  publish('first', 'api')
  await list()

  publish('second', 'api', 'agent')
  await create('acme:agent', 'one')
  expect(space.read('one/note.txt')).toBe('second')

  publish('third', 'api', 'agent')
  expect((await create('acme:agnet', 'no')).json.error).toMatchObject({
    code: 'template-not-found',
    fix: expect.stringContaining('Did you mean "acme:agent"?'),
  })
  await create('acme:agent', 'two', '--offline')
  expect(space.read('two/note.txt')).toBe('second')

  files['/a.tgz'] = archiveSaying(space, 'fourth')
  expect((await create('acme:api', 'no')).json.error.code).toBe('checksum-mismatch')
  files['/'] = 429
  for (const spec of ['acme:api', 'acme:newest'])
    expect((await create(spec, 'no')).json.error.code).toBe('rate-limited')
  expect((await create('acme:newest', 'no', '--offline')).json.error.code).toBe('offline')
})

test('a bad entry or a failing registry costs a warning, and the rest is listed', async () => {
  const space = workspace()
  const good = entryFor('good', 'a.zip', '')
  const mixed = indexOf(
    good,
    {...good, name: 'typo', descripton: ''},
    {name: 'unsummed', url: 'a.zip', checksun: good.checksum},
    {...good, name: 'local', url: 'file:///templates/a.zip'},
    good,
    null,
  )
  const files = {
    '/mixed': Buffer.from(`\uFEFF${mixed.replaceAll('\n', '\r\n')}`, 'utf16le'),
    '/marked': `\uFEFF${indexOf(good)}`,
    '/locked': 401,
    '/page': '<!doctype html>',
    '/broken': '{\n"version": 1\n"templates": []}',
    '/misspelt': '{"version": 1, "tempaltes": []}',
    '/newer': '{"version": 2}',
  }
  const {url} = await host(files)
  const section = (file) => `[registries.${file.slice(1)}]\nurl = "${url}${file}"\ntoken_env = "UNSET"\n`
  space.config(Object.keys(files).map(section).join(''))
  const {list, create} = commands(space)

  const [fetched, cached] = [await list(), await list()]
  expect(specsIn(fetched).sort()).toEqual(['marked:good', 'mixed:good', 'mixed:typo'])
  for (const warning of [
    /"typo" .* ignored\. Line 13: .*Did you mean "description"/,
    /"unsummed" .* left out.*Did you mean "checksum".*has url but no checksum/,
    /"local" .* points at this machine/,
    /"good" .* An earlier entry has its name/,
    /templates\[5\] must be of type object/,
    /registry locked .* 401 .* token_env .* is not set/,
    /registry page .* a web page/,
    /registry broken .* not valid JSON.* line 3/,
    /registry misspelt .* Did you mean "templates"/,
    /registry newer .* Upgrade x402/,
  ]) {
    for (const {warnings} of [fetched, cached]) expect(warnings).toContainEqual(expect.stringMatching(warning))
  }
  const refused = await create('mixed:local', 'app')
  expect([refused.code, refused.json.error.code]).toEqual([4, 'registry-entry-invalid'])
  expect((await create('mixd:good', 'app')).json.error.fix).toContain('Did you mean "mixed"?')
})

test('a git entry is fetched at its ref, or at the one asked for, without the token', async () => {
  const space = workspace()
  const repository = space.template({'web/x402.toml': HEADER, 'web/note.txt': 'tagged'})
  space.commit(repository)
  space.git(repository, 'tag', 'v1')
  fs.writeFileSync(path.join(repository, 'web/note.txt'), 'newest')
  space.commit(repository)
  const server = await serve((request, response) => {
    if (request.url === '/')
      return response.end(indexOf({name: 'api', git: `${server.url}/r`, ref: 'v1', subfolder: 'web'}))
    answerGit(space, repository, request, response)
  })
  space.config(`[registries.acme]\nurl = "${server.url}"\ntoken = "${TOKEN}"`)
  const {create} = commands(space)
  await create('acme:api', 'one')
  await create('acme:api#main', 'two')
  expect([space.read('one/note.txt'), space.read('two/note.txt')]).toEqual(['tagged', 'newest'])
  expect(server.requests.filter(({headers}) => headers.authorization).map(({url}) => url)).toEqual(['/', '/'])
})

test('an index may point only at servers, and without a login', () => {
  const index = new URL('https://templates.test/v1/index.json')
  const refused = [
    'file:///a',
    ' FILE:/a',
    'C:\\a',
    'C:/a',
    '\\\\host\\a',
    'https://localhost/a',
    'http://mirror.test/a',
    'https://me:pw@mirror.test/a',
  ]
  for (const address of refused) {
    for (const check of [archiveAddress, gitAddress])
      expect(() => check(address, index), address).toThrow(expect.objectContaining({exitCode: 4}))
  }
  for (const address of ['/srv/a', '../a', '~/a']) expect(() => gitAddress(address, index)).toThrow('this machine')
  expect(archiveAddress('/srv/a.zip', index)).toBe('https://templates.test/srv/a.zip')
  expect(gitAddress('git@mirror.test:a/b', index)).toBe('git@mirror.test:a/b')
})
