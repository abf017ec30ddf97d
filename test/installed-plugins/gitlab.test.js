import {afterAll, beforeAll, expect, test} from 'vitest'
import {offerGit} from '../../plugins/gitlab/lib/failures.js'
import {serveGitLab} from '../support/gitlab.js'
import {serve} from '../support/server.js'
import {HEADER, readTree, writeTree} from '../support/workspace.js'
import {installedNames, lastingWorkspace, manage, pack, pluginFolder, workspaceWith} from './installing.js'

const TOKEN = 'glpat-for-tests'
const PROJECT = 'acme/web/starter'

let host
beforeAll(async () => {
  host = lastingWorkspace()
  await manage(host, 'install', [`file:${await pack(host, pluginFolder('gitlab'))}`])
})
afterAll(() => host.remove())

/** An instance under /git whose one repository is both a public and a private project. */
async function setUp(more = {}) {
  const space = workspaceWith(host)
  const folder = space.template({
    'x402.toml': HEADER,
    out: 'old {{ project_name }}',
    'inner/x402.toml': HEADER,
    'inner/out': 'inner',
  })
  const old = space.commit(folder)
  space.git(folder, 'branch', 'release/1.x')
  space.git(folder, 'branch', '-m', 'trunk')
  const head = space.commit(writeTree(folder, {out: 'new {{ project_name }}'}))
  const projects = {[PROJECT]: {folder}, 'acme/secret': {folder, isPrivate: true}, ...more}
  const gitlab = await serveGitLab(space, projects, {prefix: '/git', token: TOKEN})
  space.env.GITLAB_URL = `${gitlab.base}/`
  const create = (spec, name, args = [], env) => space.run(['create', spec, name, '--json', '--no-git', ...args], {env})
  return {space, gitlab, create, old, head}
}

test('gl: takes the default branch of a nested project, and downloads each commit once', async () => {
  const {space, gitlab, create, head} = await setUp()
  const {json} = await create(`gl:${PROJECT}`, 'a')
  expect(json.template).toMatchObject({source: `${gitlab.base}/${PROJECT}`, commit: head})
  await create(json.template.source, 'b', [], {GITLAB_URL: '', CI_SERVER_URL: gitlab.base})
  expect(gitlab.requests.filter(({path}) => path.endsWith('.zip'))).toMatchObject([{query: {sha: head}}])

  await gitlab.close()
  await create(`gl:${PROJECT}`, 'c', ['--offline'])
  expect(['a', 'b', 'c'].map((name) => space.read(name, 'out'))).toEqual(['new a', 'new b', 'new c'])
})

test('refs and folders come from #, flags and /-/tree/ pages', async () => {
  const {space, gitlab, create, old, head} = await setUp()
  const page = `${gitlab.base}/${PROJECT}/-/tree/release/1.x/inner?ref_type=heads`
  const cases = [
    [`gl:${PROJECT}#release/1.x`, [], 'old app0', {ref: 'release/1.x', commit: old}],
    [`gl:${PROJECT}/inner#nope`, ['--ref', 'trunk'], 'inner', {ref: 'trunk', commit: head, subfolder: 'inner'}],
    [page, [], 'inner', {ref: 'release/1.x', commit: old, subfolder: 'inner'}],
    [page, ['--ref', head.slice(0, 8)], 'inner', {commit: head, subfolder: 'inner'}],
    [`${gitlab.base}/${PROJECT}.git`, ['--subfolder', 'inner'], 'inner', {commit: head, subfolder: 'inner'}],
  ]
  for (const [index, [spec, args, out, template]] of cases.entries()) {
    expect((await create(spec, `app${index}`, args)).json).toMatchObject({template})
    expect(space.read(`app${index}/out`)).toBe(out)
  }
  expect((await create(`gl:${PROJECT}#nope`, 'x')).json.error).toMatchObject({code: 'ref-not-found', plugin: 'gitlab'})
})

test('a private project needs GITLAB_TOKEN, which is sent as Bearer and kept nowhere', async () => {
  const {space, gitlab, create, head} = await setUp()
  const hidden = await create('gl:acme/secret', 'a')
  expect([hidden.code, hidden.json.error.code]).toEqual([4, 'template-not-found'])
  expect(hidden.json.error.fix).toContain('set GITLAB_TOKEN')
  const wrong = await create('gl:acme/secret', 'a', [], {GITLAB_TOKEN: 'expired'})
  expect(wrong.json.error).toMatchObject({code: 'access-denied', message: expect.stringContaining('401')})

  gitlab.requests.length = 0
  const made = await create('gl:acme/secret', 'a', ['-vv'], {GITLAB_TOKEN: `${TOKEN}\n`})
  expect(gitlab.requests.map(({headers}) => headers.authorization)).toEqual(Array(3).fill(`Bearer ${TOKEN}`))
  expect(JSON.stringify([made, space.tree('a', []), readTree(space.env.X402_CACHE_DIR)])).not.toContain(TOKEN)

  await create(`gl:acme/secret#${head}`, 'b')
  expect([space.read('b/out'), gitlab.requests.length]).toEqual(['new b', 3])
})

test('a URL on another origin is left to git, without the token', async () => {
  const {gitlab, create} = await setUp()
  const other = await serve((_request, response) => response.writeHead(404).end())
  const {json} = await create(`${other.url}/git/${PROJECT}`, 'a', [], {GITLAB_TOKEN: TOKEN})
  expect(json.error.plugin).toBe('x402:git')
  expect(other.requests).not.toEqual([])
  expect(JSON.stringify(other.requests)).not.toContain(TOKEN)
  expect(gitlab.requests).toEqual([])
})

test('a refused archive shows the status and offers git', async () => {
  const {space, gitlab, create} = await setUp()
  gitlab.archiveStatus = 406
  const {code, json} = await create(`gl:${PROJECT}`, 'a')
  expect([code, json.error.code, space.tree()]).toEqual([4, 'archive-refused', {}])
  expect(json.error.message).toContain('406')
  expect(json.error.fix).toContain(`git+${gitlab.base}/${PROJECT}.git or git@127.0.0.1:${PROJECT}.git`)
  gitlab.archiveStatus = 429
  expect((await create(`gl:${PROJECT}`, 'a')).json.error.fix).toContain('fetch it with git')
  expect(offerGit({base: 'https://gitlab.com', isGitLabCom: true}, 'a/b')).toContain('gl+ssh:a/b')
})

test('a bad spec or GITLAB_URL is explained, and other sources still work', async () => {
  const {space, gitlab, create} = await setUp()
  const env = {GITLAB_URL: 'ftp://127.0.0.1'}
  expect((await create('gl:alone', 'a')).json.error.fix).toContain('gl:group/project')
  expect((await create('gl:a/b', 'a', [], env)).json.error.message).toContain('GITLAB_URL')
  expect((await space.create({'x402.toml': HEADER, out: ''}, [], {env})).code).toBe(0)
  expect(gitlab.requests).toEqual([])
})

test('list reads every page of a topic, and asks nothing while the list is fresh', async () => {
  const facts = {topics: ['x402-template', 'paid'], description: 'Sells things', star_count: 7}
  const many = Object.fromEntries(Array.from({length: 205}, (_, index) => [`acme/shop/t${index}`, facts]))
  const {space, gitlab} = await setUp({...many, 'acme/own': {topics: ['ours'], isPrivate: true}})
  const elsewhere = await serve((_request, response) => response.end('[]'))
  const list = async (args = [], env) =>
    (await space.run(['list', '--json', ...args], {env})).json.templates.filter(({spec}) =>
      spec.startsWith(gitlab.base),
    )

  gitlab.externalUrl = elsewhere.url
  const listed = await list()
  expect(listed).toHaveLength(205)
  expect(listed.find(({name}) => name === 't204')).toMatchObject({
    spec: `${gitlab.base}/acme/shop/t204`,
    description: 'Sells things',
    author: 'acme/shop',
    stars: 7,
    tags: ['paid'],
  })
  expect(await list()).toEqual(listed)
  expect([gitlab.requests.length, elsewhere.requests.length]).toEqual([3, 0])

  gitlab.paging = 'header'
  expect(await list(['--refresh'])).toEqual(listed)
  expect(await list(['--topic', 'ours'])).toEqual([])
  expect(await list(['--topic', 'ours'], {GITLAB_TOKEN: TOKEN})).toMatchObject([{name: 'own'}])
})

test('uninstalling takes the plugin away', async () => {
  expect(await installedNames(host)).toEqual(['x402-plugin-gitlab'])
  await manage(host, 'uninstall', ['x402-plugin-gitlab'])
  expect(await installedNames(host)).toEqual([])
})
