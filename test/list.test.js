import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {placePlugins} from './support/plugins.js'
import {serve} from './support/server.js'
import {KEYS, openTerminal} from './support/terminal.js'
import {HEADER, workspace, writeTree} from './support/workspace.js'

const REPOSITORIES = [
  {
    name: 'paid-axum',
    language: 'Rust',
    topics: ['axum', 'sql'],
    stargazers_count: 1200,
    description: 'Café 支払い API '.repeat(9),
  },
  {name: 'paid-flask', language: 'Python', topics: ['sql'], stargazers_count: 3, description: '\u001B[2JFlask'},
].map((it) => ({...it, full_name: `acme/${it.name}`, owner: {login: 'acme'}}))

/** A GitHub that only searches, and whose next answers can be swapped through `state.reply`. */
async function withSearch(space) {
  const state = {reply: undefined}
  const server = await serve((_request, response) => {
    if (state.reply) return response.writeHead(...state.reply).end('{}')
    response.setHeader('content-type', 'application/json')
    response.end(JSON.stringify({total_count: 2, incomplete_results: false, items: REPOSITORIES}))
  })
  space.env.X402_GITHUB_API_URL = server.url
  return Object.assign(state, {requests: server.requests})
}

const list = async (space, ...args) => (await space.run(['list', '--json', ...args])).json
const specs = ({templates}) => templates.map(({spec}) => spec)

test('favourite, saved, official, GitHub and plugin templates are listed, each with every key', async () => {
  const space = workspace()
  await withSearch(space)
  space.config('[favourites.mine]\ntemplate = "hono-api"')
  writeTree(path.join(space.env.X402_CONFIG_DIR, 'templates'), {'kept/x402.toml': HEADER, 'kept/a': '', 'plain/a': ''})
  placePlugins(space, {
    good: `export default () => ({name: 'good', discover: ({query}) => [{name: 'p', spec: 'good:p' + query}]})`,
    bad: `export default () => ({name: 'bad', discover() { throw new Error('boom') }})`,
    odd: `export default () => ({name: 'odd', discover: () => [{name: 'no spec'}]})`,
  })
  const result = await list(space)
  expect(specs(result)).toEqual(
    expect.arrayContaining(['good:p', 'mine', 'kept', 'plain', 'hono-api', 'gh:acme/paid-axum']),
  )
  expect(result.templates).toContainEqual({
    name: 'p',
    spec: 'good:p',
    description: '',
    author: '',
    stars: null,
    language: '',
    tags: [],
    outdated: false,
  })
  expect(result.templates.find(({spec}) => spec === 'kept').description).toBe('A template for tests')
  expect(result.warnings.sort()).toEqual([expect.stringContaining('plugin bad'), expect.stringContaining('plugin odd')])
  for (const name of ['mine', 'kept']) expect((await space.run(['create', name, name, '--no-git'])).code).toBe(0)
})

test('words, tags and language filter the list, and one request serves them all', async () => {
  const space = workspace()
  const github = await withSearch(space)
  expect(specs(await list(space, 'CAFE', 'acme'))).toEqual(['gh:acme/paid-axum'])
  const filters = [
    ['--tags', 'sql'],
    ['--tags', 'SQL, axum'],
    ['acme', '--language', 'python'],
    ['--tags', 'sq'],
  ]
  expect((await Promise.all(filters.map((filter) => list(space, ...filter)))).map(specs)).toEqual([
    ['gh:acme/paid-axum', 'gh:acme/paid-flask'],
    ['gh:acme/paid-axum'],
    ['gh:acme/paid-flask'],
    [],
  ])
  expect(github.requests).toHaveLength(1)
})

test('the table fits the terminal, with no control codes from a description', async () => {
  const space = workspace()
  await withSearch(space)
  const terminal = openTerminal(space, ['list', 'acme'])
  expect(await terminal.exit).toBe(0)
  const {default: stringWidth} = await import('string-width')
  const rows = terminal.text().slice(terminal.text().indexOf('NAME')).trimEnd().split('\n')
  expect(rows[0]).toMatch(/^NAME +DESCRIPTION +AUTHOR +STARS +LANGUAGE$/)
  expect(rows[1]).toMatch(/^gh:acme\/paid-axum +Café 支払い.*… +acme +1200 +Rust$/)
  expect(Math.max(...rows.map((row) => stringWidth(row)))).toBeLessThanOrEqual(80)
  expect(terminal.raw()).not.toContain('\u001B[2J')
})

describe('the list cache', () => {
  const cacheFile = (space) => path.join(space.env.X402_CACHE_DIR, 'templates.json')
  const age = (space, minutes) => {
    const kept = JSON.parse(fs.readFileSync(cacheFile(space), 'utf8'))
    fs.writeFileSync(cacheFile(space), JSON.stringify({...kept, last_updated: new Date(Date.now() - minutes * 60_000)}))
  }

  test('is fresh for an hour, or as configured, unless refreshed or damaged', async () => {
    const space = workspace()
    const {requests} = await withSearch(space)
    const fetches = async (...args) => {
      const before = requests.length
      expect((await list(space, ...args)).warnings).toEqual([])
      return requests.length > before
    }
    expect(await fetches()).toBe(true)
    age(space, 59)
    expect(await fetches()).toBe(false)
    expect(await fetches('--refresh')).toBe(true)
    age(space, 61)
    space.config('cache_ttl = 7200')
    expect(await fetches()).toBe(false)
    space.env.X402_CACHE_TTL = '3600'
    expect(await fetches()).toBe(true)
    fs.writeFileSync(cacheFile(space), '{"last_upd')
    expect(await fetches()).toBe(true)
  })

  test('stands in, marked stale, when GitHub limits us or with --offline', async () => {
    const space = workspace()
    const github = await withSearch(space)
    await list(space)
    age(space, 120)
    github.reply = [429, {'retry-after': '600'}]
    const limited = await list(space)
    expect([limited.stale, limited.warnings]).toEqual([true, [expect.stringMatching(/stale.*10 minutes/)]])
    expect(specs(limited)).toContain('gh:acme/paid-axum')

    const before = github.requests.length
    expect(await list(space, '--offline')).toMatchObject({stale: true, templates: limited.templates})
    expect(github.requests).toHaveLength(before)
  })

  test('with no cache and no network, the official templates are shown', async () => {
    const result = await list(workspace())
    expect([result.stale, result.warnings.length, specs(result)]).toEqual([
      false,
      1,
      expect.arrayContaining(['hono-api']),
    ])
  })
})

test('a mistyped name gets the nearest ones, without a request', async () => {
  const space = workspace()
  const {requests} = await withSearch(space)
  await list(space, '--refresh')
  const fixes = await Promise.all(
    ['hono-apy', 'paid-axun', 'acme:x'].map((name) => space.run(['create', name, 'a', '--json'])),
  )
  expect(fixes.map(({code, json}) => [code, json.error.fix])).toEqual([
    [4, expect.stringContaining('Did you mean "hono-api"')],
    [4, expect.stringContaining('Did you mean "gh:acme/paid-axum"')],
    [4, expect.stringContaining('No plugin or registry is set up for "acme:"')],
  ])
  expect(requests).toHaveLength(1)
})

describe('the menu', () => {
  const template = {
    'x402.toml': `${HEADER}[parameters]\nflavour = { type = "string", default = "plain" }`,
    out: '{{ flavour }}',
  }

  test('is searched by typing, and a favourite brings its values', async () => {
    const space = workspace()
    await withSearch(space)
    space.config(
      `[favourites.mine]\ntemplate = '${space.template(template)}'\ndescription = "Zebra"\nvalues = {flavour = "mint"}`,
    )
    const terminal = openTerminal(space, ['create', '--name', 'app', '--no-git'])
    await terminal.see('gh:acme/paid-axum (Rust, ★ 1200)')
    terminal.type('zeb')
    await terminal.see('zeb')
    await terminal.answer('Zebra')
    expect(await terminal.exit).toBe(0)
    expect(space.read('app/out')).toBe('mint')
  })

  test('takes a path or URL', async () => {
    const space = workspace()
    writeTree(space.path('t'), template)
    const terminal = openTerminal(space, ['create', '--name', 'app', '--no-git'])
    await terminal.see('hono-api')
    terminal.type('./t')
    await terminal.answer('Use ./t')
    await terminal.answer('flavour')
    expect(await terminal.exit).toBe(0)
    expect(space.read('app/out')).toBe('plain')
  })

  test('is left with Ctrl+C', async () => {
    const terminal = openTerminal(workspace(), ['create'])
    await terminal.see('hono-api')
    terminal.type(KEYS.ctrlC)
    expect(await terminal.exit).toBe(130)
  })
})
