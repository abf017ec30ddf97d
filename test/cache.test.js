import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {serve} from './support/server.js'
import {HEADER, readTree, workspace, writeTree} from './support/workspace.js'

/** Serves real `git archive` output of one template under any name. */
async function serveTemplate(space) {
  const folder = space.template({
    'x402.toml': HEADER,
    'a.txt': '{{ project_name }}',
    'sub/x402.toml': HEADER,
    'sub/b': 'b',
  })
  space.commit(folder)
  const zip = execFileSync('git', ['archive', '--format=zip', '--prefix=top/', 'HEAD'], {cwd: folder})
  return serve((_request, response) => response.end(zip))
}

const create = (space, spec, name, ...args) => space.run(['create', spec, name, '--json', '--no-git', ...args])
const cachedNames = async (space) =>
  (await space.run(['cache:list', '--json'])).json.templates.map(({name}) => name).sort()

test('a fetched template is listed, and works by its short name and with --offline', async () => {
  const space = workspace()
  const server = await serveTemplate(space)
  const url = `${server.url}/starter.zip`
  const {json: first} = await create(space, url, 'first')
  await server.close()

  const [short, offline, inner, online, other, listed, contents] = await Promise.all([
    create(space, 'starter', 'short'),
    create(space, url, 'offline', '--offline'),
    create(space, url, 'inner', '--offline', '--subfolder', 'sub'),
    create(space, url, 'online'),
    create(space, `${server.url}/other.zip`, 'other', '--offline'),
    space.run(['list', '--cached', '--json']),
    space.run(['cache:list', '--json']),
  ])
  expect([short.json.template, offline.json.template]).toEqual([first.template, first.template])
  expect([space.read('short/a.txt'), space.read('offline/a.txt'), inner.json.files]).toEqual([
    'short',
    'offline',
    ['.x402.json', 'b'],
  ])
  expect([online.code, online.json.error.fix]).toEqual([4, expect.stringContaining('add --offline')])
  expect([other.code, other.json.error.code]).toEqual([4, 'offline'])
  expect(listed.json).toMatchObject({
    warnings: [],
    templates: [{name: 'starter', spec: url, description: 'A template for tests'}],
  })
  expect(contents.json.templates).toMatchObject([{name: 'starter', spec: url, digest: first.template.digest}])
})

test('a damaged copy is fetched again without a word', async () => {
  const space = workspace()
  const server = await serveTemplate(space)
  await create(space, `${server.url}/starter.zip`, 'first')
  const downloads = path.join(space.env.X402_CACHE_DIR, 'downloads')
  writeTree(path.join(downloads, fs.readdirSync(downloads)[0], 'files'), {'a.txt': '{{ project_nome }}'})

  const {json} = await create(space, 'starter', 'second')
  expect([json.warnings, space.read('second/a.txt'), server.requests.length]).toEqual([[], 'second', 2])
  expect(fs.readdirSync(downloads)).toHaveLength(1)
})

test('a cache that cannot be written costs nothing but time', async () => {
  const space = workspace()
  const server = await serveTemplate(space)
  space.env.X402_CACHE_DIR = path.join(space.home, '.gitconfig', 'cache')
  expect((await create(space, `${server.url}/starter.zip`, 'app')).json.warnings).toEqual([])
  expect(space.read('app/a.txt')).toBe('app')
})

test('twenty runs at once on one cache all succeed', async () => {
  const space = workspace()
  const server = await serveTemplate(space)
  const names = Array.from({length: 20}, (_, index) => `app${index}`)
  await Promise.all(names.map((name) => create(space, `${server.url}/starter.zip`, name)))
  expect(names.map((name) => space.read(name, 'a.txt'))).toEqual(names)
  expect(await cachedNames(space)).toEqual(['starter'])
})

test('cache:clear drops one template or all, and only what we put there', async () => {
  const space = workspace()
  space.env.X402_CODE_CACHE_DIR = ''
  const theirs = {'notes.txt': 'x', 'downloads/film.mkv': 'x', 'lists/shopping.json': 'x', 'code/main.c': 'x'}
  writeTree(space.env.X402_CACHE_DIR, theirs)
  const server = await serveTemplate(space)
  for (const name of ['one', 'two']) await create(space, `${server.url}/${name}.zip`, name)

  const mistyped = await space.run(['cache:clear', 'onee', '--json'])
  expect([mistyped.code, mistyped.json.error.fix]).toEqual([4, expect.stringContaining('"one"')])
  expect((await space.run(['cache:clear', 'one', '--json'])).json.removed).toEqual(['one'])
  expect(await cachedNames(space)).toEqual(['two'])
  await space.run(['cache:clear'])
  expect(readTree(space.env.X402_CACHE_DIR)).toEqual(theirs)
})
