import fs from 'node:fs'
import path from 'node:path'
import {afterEach, describe, expect, test, vi} from 'vitest'
import {parseAddress, specOf} from '../../src/plugins/sources/github/address.js'
import {configuredHost, tokenFor} from '../../src/plugins/sources/github/host.js'
import {serveGithub} from '../support/github.js'
import {createFrom as create, recordOf, sourceFailure as failure} from '../support/sources.js'
import {openTerminal} from '../support/terminal.js'
import {HEADER, isWindows, readTree, workspace, writeTree} from '../support/workspace.js'

const TEMPLATE = {'x402.toml': HEADER, v: 'main'}

async function setUp(tree = TEMPLATE, facts) {
  const space = workspace()
  const github = await serveGithub(space)
  return {space, github, repository: github.add('acme/web', tree, facts), noGit: {PATH: space.temporary}}
}

/** The paths asked for since the last call. */
const asked = ({requests}) => requests.splice(0).map((request) => request.path)

describe('addresses', () => {
  afterEach(() => vi.unstubAllEnvs())

  test.each([
    ['gh:a/b', {fullName: 'a/b'}],
    ['gh+https:a/b.git/x/y#v/1', {fullName: 'a/b', subfolder: 'x/y', ref: 'v/1'}],
    ['https://github.com/a/b.js.git#v1', {fullName: 'a/b.js', ref: 'v1'}],
    ['https://www.github.com/a/b/?tab=readme-ov-file#readme', {fullName: 'a/b', ref: undefined}],
    ['https://github.com/a/b/tree/x/y/my%20api/', {page: ['x', 'y', 'my api']}],
    ['https://github.com/a/b/blob/main/api/x402.toml#L3', {page: ['main', 'api']}],
    ['https://github.com/a/b/releases/tag/pkg%401.0', {ref: 'pkg@1.0'}],
  ])('%s is read', (spec, expected) => {
    vi.stubEnv('X402_GITHUB_API_URL', '')
    expect(parseAddress(spec)).toMatchObject({host: {api: 'https://api.github.com'}, ...expected})
  })

  test.each([
    'https://github.com/a/b/archive/main.zip',
    'https://github.com/a/b/releases/download/v1/t.zip',
    'https://me:pw@github.com/a/b',
    'https://github.com.example.com/a/b',
    'http://github.com/a/b',
  ])('%s is left to other sources', (spec) => expect(parseAddress(spec)).toBeUndefined())

  test.each(['gh:a', 'gh:a/..', 'gh:../b', 'gh:a/b?x=1', 'gh:a/.git'])('%s is refused', (spec) => {
    expect(() => parseAddress(spec)).toThrow('does not name a repository')
  })

  test.each([
    ['https://git.example.com/api/v3/', 'https://git.example.com'],
    ['https://api.example.com/api/v3', 'https://api.example.com'],
    ['https://api.acme.ghe.com', 'https://acme.ghe.com'],
  ])('with the API at %s, %s gets the token and github.com does not', (api, web) => {
    vi.stubEnv('X402_GITHUB_API_URL', api).stubEnv('GITHUB_TOKEN', '').stubEnv('GH_TOKEN', 's3cret\n')
    const [own, other] = [parseAddress(`${web}/a/b`), parseAddress('https://github.com/a/b')]
    expect([specOf(own), tokenFor(own.host)?.value]).toEqual(['gh:a/b', 's3cret'])
    expect([specOf(other), tokenFor(other.host)]).toEqual(['https://github.com/a/b', undefined])
  })

  test('an API URL that is none is named', () => {
    vi.stubEnv('X402_GITHUB_API_URL', 'git.example.com')
    expect(configuredHost).toThrow('X402_GITHUB_API_URL is not')
  })
})

test('every way to name a repository works without git, and its commit is downloaded once', async () => {
  const {space, github, repository, noGit} = await setUp()
  for (const spec of ['gh:acme/web', 'gh+https:acme/web', 'acme/web', `${github.url}/acme/web.git`]) {
    expect((await create(space, spec, [], noGit)).files).toEqual({v: 'main'})
    expect(recordOf(space)).toMatchObject({source: 'gh:acme/web', commit: repository.commit})
  }
  expect(recordOf(space).digest).toBeUndefined()
  expect(asked(github.codeload)).toHaveLength(1)
  expect(asked(github)).toHaveLength(5)

  expect((await create(space, `acme/web#${repository.commit}`)).files).toEqual({v: 'main'})
  expect((await create(space, 'acme/web', ['--offline'])).files).toEqual({v: 'main'})
  expect(asked(github)).toEqual([])

  space.commit(writeTree(repository.folder, {v: 'newer'}))
  space.write({'acme/web/x402.toml': HEADER, 'acme/web/v': 'local'})
  expect((await create(space, 'acme/web')).files).toEqual({v: 'local'})
  expect((await create(space, 'gh:acme/web')).files).toEqual({v: 'newer'})
})

test('refs with slashes and subfolders are told apart, also in the URL of a page', async () => {
  const {space, github, repository} = await setUp({'apps/api/x402.toml': HEADER, 'apps/api/v': 'main'})
  space.git(repository.folder, 'checkout', '-q', '-b', 'feature/next')
  space.commit(writeTree(repository.folder, {'apps/api/v': 'next'}))
  space.git(repository.folder, 'checkout', '-q', 'main')
  const page = `${github.url}/acme/web/tree/feature/next/apps/api`

  expect((await create(space, page)).files).toEqual({v: 'next'})
  expect(recordOf(space)).toMatchObject({source: 'gh:acme/web', ref: 'feature/next', subfolder: 'apps/api'})
  expect((await create(space, page, ['--offline'])).files).toEqual({v: 'next'})
  expect((await create(space, page, ['--ref', 'main'])).files).toEqual({v: 'main'})
  expect((await create(space, 'acme/web/apps#feature/next', ['--subfolder', 'api'])).files).toEqual({v: 'next'})
  github.limit = {}
  expect((await create(space, page)).files).toEqual({v: 'next'})
})

test('a wrong ref, a missing repository and an empty one each get their own error', async () => {
  const {space, github} = await setUp()
  github.list('acme/empty')
  expect(await failure(space, 'acme/web#mian')).toMatchObject({
    code: 'github-ref-not-found',
    fix: expect.stringContaining('Did you mean "main"?'),
  })
  for (const spec of [`acme/web#${'a'.repeat(40)}`, 'acme/web#..', `${github.url}/acme/web/tree/no/such`])
    expect((await failure(space, spec)).code).toBe('github-ref-not-found')
  for (const spec of ['acme/wbe#main', `acme/wbe#${'a'.repeat(40)}`]) {
    expect(await failure(space, spec)).toMatchObject({
      code: 'github-repository-not-found',
      fix: expect.stringContaining('GITHUB_TOKEN'),
    })
  }
  expect((await failure(space, 'acme/empty')).code).toBe('github-repository-empty')
})

test('a token opens a private repository under either scheme, and goes nowhere else', async () => {
  const {space, github} = await setUp(TEMPLATE, {isPrivate: true})
  github.schemes = ['token']
  const created = await create(space, 'gh:acme/web', ['-vv'], {GH_TOKEN: github.token})
  expect(created.files).toEqual({v: 'main'})
  expect(github.requests.map(({headers}) => headers.authorization.split(' ')[0])).toEqual(['Bearer', 'token', 'token'])
  const traces = [created, github.codeload.requests, readTree(space.home), space.read('app/.x402.json')]
  expect(JSON.stringify(traces)).not.toContain(github.token)

  expect(await failure(space, 'gh:acme/web', [], {GITHUB_TOKEN: 'expired'})).toMatchObject({
    code: 'github-token-refused',
    message: expect.stringContaining('GITHUB_TOKEN (401)'),
  })
})

test("without a token, a private repository is fetched with git's credential helper", async () => {
  const {space, github, repository} = await setUp(TEMPLATE, {isPrivate: true})
  writeTree(space.home, {'.git-credentials': `${github.url.replace('//', `//me:${github.token}@`)}\n`})
  space.git(space.home, 'config', '--global', 'credential.helper', 'store')
  expect((await create(space, 'acme/web')).files).toEqual({v: 'main'})
  expect(recordOf(space)).toMatchObject({source: 'gh:acme/web', commit: repository.commit})
  expect((await failure(space, 'acme/web#mian')).code).toBe('git-ref-not-found')
  expect((await failure(space, 'acme/wbe')).code).toBe('github-repository-not-found')
  asked(github)
  expect((await create(space, `acme/web#${repository.commit}`)).files).toEqual({v: 'main'})
  expect(asked(github)).toEqual([])
})

test.skipIf(isWindows)('on a terminal, git asks for the login to a private repository', async () => {
  const {space, github} = await setUp(TEMPLATE, {isPrivate: true})
  const terminal = openTerminal(space, ['create', 'acme/web', 'app', '--no-git'])
  await terminal.answer('Username for', 'me')
  await terminal.answer('Password for', github.token)
  expect(await terminal.exit).toBe(0)
  expect(space.tree('app')).toEqual({v: 'main'})
})

test.each([403, 429])('after a rate limit (%i) the website serves a public archive', async (status) => {
  const {space, github, repository, noGit} = await setUp()
  github.limit = {status, seconds: 1790}
  expect((await create(space, 'acme/web', [], noGit)).files).toEqual({v: 'main'})
  expect(recordOf(space).commit).toBe(repository.commit)
  expect(asked(github)).toEqual(['/repos/acme/web/commits/HEAD', '/acme/web/archive/HEAD.zip'])

  expect(await failure(space, 'acme/other')).toMatchObject({
    code: 'github-rate-limited',
    fix: expect.stringMatching(/in 30 minutes, at .* UTC, or set GITHUB_TOKEN.*60 requests an hour/),
  })
  asked(github)
  expect((await failure(space, 'acme/web', [], {GITHUB_TOKEN: github.token})).code).toBe('github-rate-limited')
  expect(asked(github)).toHaveLength(1)
})

test('submodules come through git, with the token, or are named', async () => {
  const {space, github, noGit} = await setUp()
  const library = github.add('acme/library', {l: 'library'}, {isPrivate: true})
  github.add('acme/whole', TEMPLATE, {isPrivate: true, submodules: {lib: ['../library.git', library.commit]}})
  space.git(space.home, 'config', '--global', 'credential.helper', 'store')
  const env = {GITHUB_TOKEN: github.token}

  const bare = await create(space, 'acme/whole', [], {...env, ...noGit})
  expect(bare.json.warnings).toEqual([expect.stringMatching(/left empty: lib\. Install git/)])
  const whole = await create(space, 'acme/whole', ['-vv'], env)
  expect([whole.files['lib/l'], whole.json.warnings]).toEqual(['library', []])
  expect(JSON.stringify([whole, readTree(space.home)])).not.toContain(github.token)
})

test.skipIf(isWindows)('git+ and --identity fetch with git, which keeps export-ignore files', async () => {
  const {space, github, repository} = await setUp({...TEMPLATE, '.gitattributes': 'v export-ignore\n'})
  expect((await create(space, 'acme/web')).files.v).toBeUndefined()
  expect((await create(space, `git+${github.url}/acme/web`)).files.v).toBe('main')
  expect(recordOf(space).source).toBe(`git+${github.url}/acme/web`)

  space.git(space.home, 'config', '--global', `url.${repository.folder}.insteadOf`, 'git@127.0.0.1:acme/web.git')
  const key = path.join(space.home, 'key')
  fs.writeFileSync(key, 'key')
  asked(github)
  expect((await create(space, 'acme/web', ['--identity', key])).files.v).toBe('main')
  expect([recordOf(space).source, asked(github)]).toEqual(['gh+ssh:acme/web', []])
})

test.each([
  ['a 403', 'github-token-needed', (response) => response.writeHead(403).end()],
  ['a 503', 'server-error', (response) => response.writeHead(503).end()],
  ['silence', 'network-timeout', () => {}],
  ['a cut reply', 'connection-lost', (response) => response.writeHead(200).write('abc', () => response.destroy())],
  ['a login page', expect.stringMatching(/json|invalid/), (response) => response.end('<html>Log in</html>')],
])('%s from the API is explained, and nothing is written', async (_what, code, answer) => {
  const {space, github} = await setUp()
  space.config('[limits]\nnetwork_seconds = 1\n')
  github.intercept = (_request, response) => (answer(response), true)
  expect((await failure(space, 'acme/web')).code).toEqual(code)
  expect(space.tree()).toEqual({})
})
