import {expect, test} from 'vitest'
import {serveGithub} from '../support/github.js'
import {createFrom} from '../support/sources.js'
import {workspace} from '../support/workspace.js'

async function setUp(count = 0) {
  const space = workspace()
  const github = await serveGithub(space)
  for (let stars = 0; stars < count; stars++) github.list(`acme/t${stars}`, {stars})
  const list = async (args = [], env = {}) => {
    const {code, json} = await space.run(['list', '--json', ...args], {env})
    expect(code).toBe(0)
    return {...json, found: json.templates.filter(({spec}) => spec.startsWith('gh:'))}
  }
  return {space, github, list}
}

test('a listed repository of any format can be created, and stays one entry', async () => {
  const {space, github, list} = await setUp(1)
  const facts = {description: 'A crate', stars: 7, language: 'Rust'}
  const tree = {'cargo-generate.toml': '[template]\n', name: '{{ project-name }}'}
  github.add('Acme/Crate', tree, {...facts, topics: ['x402-template', 'wasm']})
  const entry = {
    outdated: false,
    name: 'Crate',
    spec: 'gh:Acme/Crate',
    author: 'Acme',
    tags: ['x402-template', 'wasm'],
    ...facts,
  }
  expect((await list(['crate'])).found).toEqual([entry])
  expect((await list()).found.map(({name}) => name)).toEqual(['Crate', 't0'])
  expect(github.requests.map(({query}) => query.q)).toEqual(['topic:x402-template'])

  expect((await createFrom(space, 'acme/crate')).files).toEqual({name: 'app'})
  expect((await list(['crate'])).found).toEqual([{...entry, spec: 'gh:acme/crate'}])
})

test('all pages are read up to the cap, and unchanged ones are not sent again', async () => {
  const {github, list} = await setUp(1050)
  const first = await list()
  expect(first.found.map(({stars}) => stars)).toEqual(Array.from({length: 1000}, (_, index) => 1049 - index))
  expect(first.warnings).toEqual([expect.stringContaining('1,000 most starred of the 1050')])
  expect(github.requests.splice(0)).toHaveLength(10)

  const statuses = []
  github.intercept = (_request, response) => void response.on('finish', () => statuses.push(response.statusCode))
  github.list('acme/t900', {stars: 900, description: 'Changed'})
  const second = await list(['--refresh'])
  expect(statuses).toEqual([304, 200, ...Array(8).fill(304)])
  expect(second.found).toEqual(first.found.map((it) => (it.stars === 900 ? {...it, description: 'Changed'} : it)))
})

test('a list with gaps says so for as long as it is used', async () => {
  const {github, list} = await setUp(150)
  github.intercept = (request, response) => request.url.includes('&page=2') && response.writeHead(502).end()
  const cut = await list()
  expect([cut.found.length, cut.warnings]).toEqual([100, [expect.stringContaining('ends after 100')]])

  Object.assign(github, {intercept: undefined, incomplete: true})
  for (const args of [['--refresh'], []])
    expect((await list(args)).warnings).toEqual([expect.stringContaining('may be incomplete')])
  github.incomplete = false
  expect((await list(['--refresh'])).warnings).toEqual([])

  github.limit = {seconds: 30}
  const limited = await list(['--refresh'])
  expect([limited.found.length, limited.stale]).toEqual([150, true])
  expect(limited.warnings).toEqual([expect.stringContaining('10 searches a minute')])
})

test('another topic has its own list, and a malformed one is not sent', async () => {
  const {github, list} = await setUp(1)
  github.list('acme/other', {topics: ['cargo-generate'], isPrivate: true})
  const other = await list(['--topic', 'Cargo-Generate'], {GITHUB_TOKEN: github.token})
  expect(other.found.map(({name}) => name)).toEqual(['other'])
  expect((await list()).found.map(({name}) => name)).toEqual(['t0'])
  expect((await list(['--topic', 'a user:acme'])).warnings).toEqual([expect.stringContaining('is not a topic')])
  expect(github.requests).toHaveLength(2)
})

test.each([
  ['stays silent', 'nothing came for 3 seconds', () => {}],
  ['fails', 'answered 503', (response) => response.writeHead(503).end()],
  ['sends other JSON', 'other than search results', (response) => response.end('[]')],
])('when GitHub %s, it is asked once and the official templates are listed', async (_how, warning, answer) => {
  const {github, list} = await setUp()
  github.intercept = (_request, response) => (answer(response), true)
  const {templates, warnings} = await list()
  expect(templates.map(({name}) => name)).toContain('hono-api')
  expect([warnings, github.requests.length]).toEqual([[expect.stringContaining(warning)], 1])
})

test('a changed network_seconds holds for the search too', async () => {
  const {space, github, list} = await setUp()
  space.config('[limits]\nnetwork_seconds = 4\n')
  github.intercept = () => true
  expect((await list()).warnings).toEqual([expect.stringContaining('nothing came for 4 seconds')])
})
