import fs from 'node:fs'
import path from 'node:path'
import {afterAll, beforeAll, expect, test} from 'vitest'
import {serve} from '../support/server.js'
import {hashOf, startVerdaccio, tarballOf, USER} from '../support/verdaccio.js'
import {HEADER, readTree, ROOT, writeTree} from '../support/workspace.js'
import {installedNames, lastingWorkspace, manage, pack, pluginFolder, workspaceWith} from './installing.js'

const base64 = (text) => Buffer.from(text).toString('base64')

let host, registry

const templatePackage = (name, version, manifest, files) =>
  host.template({
    'package.json': JSON.stringify({name, version, ...manifest}),
    'x402.toml': HEADER,
    out: `${version} {{ project_name }}`,
    ...files,
  })

beforeAll(async () => {
  host = lastingWorkspace()
  registry = await startVerdaccio(path.join(host.root, 'verdaccio'))
  const {dependencies} = JSON.parse(fs.readFileSync(path.join(pluginFolder('npm'), 'package.json'), 'utf8'))
  for (const name of Object.keys(dependencies)) await registry.publish(path.join(ROOT, 'node_modules', name))
  await registry.publish(templatePackage('@acme/api', '1.0.0'))
  await registry.publish(templatePackage('@acme/api', '1.1.0'))
  await registry.publish(templatePackage('@acme/api', '1.2.0'), {tag: 'next'})

  writeTree(host.home, {'.npmrc': `${registry.key}:_authToken=${registry.token}`})
  const tarball = await pack(host, pluginFolder('npm'))
  await manage(host, 'install', [`file:${tarball}`], {npm_config_registry: registry.url})
})
afterAll(async () => {
  await registry.close()
  host.remove()
})

/** The default registry is a closed port, and the global .npmrc is the workspace's own. */
function setUp(npmrc = `@acme:registry=${registry.url}\n${registry.key}:_authToken=${registry.token}`) {
  const space = workspaceWith(host)
  space.env.PREFIX = writeTree(path.join(space.root, 'prefix'), {'etc/npmrc': 'registry=http://127.0.0.1:1/'})
  writeTree(space.home, {'.npmrc': npmrc})
  const create = (spec, name, args = [], env) => space.run(['create', spec, name, '--json', '--no-git', ...args], {env})
  return {space, create}
}

test('a range, a tag or --ref picks the version, and the record can fetch it again', async () => {
  const {space, create} = setUp()
  const made = await create('npm:@acme/api@^1', 'a', ['-vv'])
  const {template} = JSON.parse(space.read('a/.x402.json'))
  expect(template).toMatchObject({source: 'npm:@acme/api@^1', ref: '1.1.0', digest: expect.stringMatching(/^sha256:/)})
  await create('npm:@acme/api@next', 'b')
  await create(template.source, 'c', ['--ref', '1.0.0'])
  await create('npm:@acme/api@^1', 'd', ['--offline'])
  const outs = ['a', 'b', 'c', 'd'].map((name) => space.read(name, 'out'))
  expect(outs).toEqual(['1.1.0 a', '1.2.0 b', '1.0.0 c', '1.1.0 d'])

  expect((await space.run(['cache:list', '--json'])).json.templates.map(({name}) => name)).toEqual(Array(3).fill('api'))
  expect(JSON.stringify([made, template, readTree(space.env.X402_CACHE_DIR)])).not.toContain(registry.token)
})

test('an unscoped package from npm pack keeps .gitignore.liquid, and none of its scripts runs', async () => {
  const {space, create} = setUp(`${registry.key}:_authToken=${registry.token}`)
  const script = `node -e "fs.writeFileSync(process.env.HOME + '/ran', '')"`
  const scripts = {preinstall: script, install: script, postinstall: script}
  const source = templatePackage('plain', '1.0.0', {scripts}, {'.gitignore.liquid': 'dist\n'})
  await registry.publish(source, {tarball: fs.readFileSync(await pack(space, source))})
  await create('npm:plain', 'a', [], {NPM_CONFIG_REGISTRY: registry.url})
  expect(space.tree('a')).toMatchObject({out: '1.0.0 a', '.gitignore': 'dist\n'})
  expect(fs.existsSync(path.join(space.home, 'ran'))).toBe(false)
})

test('each of the three kinds of login gets in, and a missing one is explained', async () => {
  const {space, create} = setUp(`@acme:registry=${registry.url}`)
  const attempt = (name, lines, env) => {
    space.write({'.npmrc': lines.map((line) => `${registry.key}:${line}`).join('\r\n')})
    return create('npm:@acme/api', name, [], env)
  }
  const refused = await attempt('x', [])
  expect([refused.code, refused.json.error.code]).toEqual([4, 'access-denied'])
  expect(refused.json.error.fix).toContain(`npm login --registry ${registry.url}`)
  expect((await attempt('x', ['_authToken=${ACME_TOKEN}'])).json.error.fix).toContain('Set ACME_TOKEN')

  await attempt('a', ['_authToken=${ACME_TOKEN}'], {ACME_TOKEN: registry.token})
  await attempt('b', [`_auth="${base64(`${USER.name}:${USER.password}`)}"`])
  await attempt('c', [`username=${USER.name}`, `_password=${base64(USER.password)}`])
  expect(['a', 'b', 'c'].map((name) => space.read(name, 'out'))).toEqual(['1.1.0 a', '1.1.0 b', '1.1.0 c'])
})

test('a wrong name, version or spec is explained', async () => {
  const {create} = setUp()
  const errorFor = async (spec) => (await create(spec, 'a')).json.error
  expect(await errorFor('npm:@acme/nope')).toMatchObject({code: 'template-not-found', plugin: 'npm'})
  expect((await errorFor('npm:@acme/api@^9')).fix).toContain('1.2.0, 1.1.0, 1.0.0')
  expect((await errorFor('npm:@acme/api/inner')).code).toBe('invalid-url')
})

test('a tarball on another host gets no login, and must match its integrity or else its shasum', async () => {
  const bytes = await tarballOf(templatePackage('far', '1.0.0'))
  const files = await serve(({url}, response) =>
    url === '/far.tgz' ? response.end(bytes) : response.writeHead(401).end(),
  )
  const shasum = hashOf('sha1', bytes, 'hex')
  const dists = {
    '1.0.0': {shasum, integrity: `sha512-${hashOf('sha512', 'other', 'base64')}`},
    '2.0.0': {shasum: hashOf('sha1', 'other', 'hex')},
    '3.0.0': {shasum},
    '4.0.0': {tarball: `${files.url}/locked.tgz`},
  }
  const versions = Object.fromEntries(
    Object.entries(dists).map(([version, dist]) => [
      version,
      {version, dist: {tarball: `${files.url}/far.tgz`, ...dist}},
    ]),
  )
  const index = await serve((_request, response) => response.end(JSON.stringify({versions})))
  const {space, create} = setUp(`registry=${index.url}/npm\n//127.0.0.1:${index.port}/npm/:_authToken=mine`)

  expect((await create('npm:far@1', 'a')).json.error.code).toBe('checksum-mismatch')
  expect((await create('npm:far@2', 'a')).json.error.code).toBe('checksum-mismatch')
  expect((await create('npm:far@4', 'a')).json.error.fix).toContain(`//127.0.0.1:${files.port}/:_authToken`)
  expect(space.tree()).toEqual({})
  expect((await create('npm:far@3', 'a')).json).toMatchObject({template: {ref: '3.0.0'}})
  expect(index.requests[0]).toMatchObject({path: '/npm/far', headers: {authorization: 'Bearer mine'}})
  expect(files.requests.map(({headers}) => headers.authorization)).toEqual(Array(4).fill(undefined))
})

test('uninstalling takes npm: away', async () => {
  expect(await installedNames(host)).toEqual(['x402-plugin-npm'])
  await manage(host, 'uninstall', ['x402-plugin-npm'])
  expect((await setUp().create('npm:@acme/api', 'a')).json.error.fix).toContain('No plugin')
})
