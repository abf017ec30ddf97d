import fs from 'node:fs'
import path from 'node:path'
import {expect, onTestFinished, test, vi} from 'vitest'
import {entriesOf, zip} from '../support/archives.js'
import {answerGit, commitRepository} from '../support/git-http.js'
import {serveGithub} from '../support/github.js'
import {serve} from '../support/server.js'
import {HEADER, outcomeOf, workspace, writeTree} from '../support/workspace.js'
import {leftoversIn, sweep, useFaults} from './support/faults.js'

const run = useFaults()

const TEMPLATE = {'x402.toml': HEADER, 'a.txt': '{{ project_name }}', 'src/b.txt': 'b'}
const filesOf = (name) => ({'a.txt': name, 'src/b.txt': 'b'})
const create = (spec, name, ...args) => ['create', spec, name, '--json', '--no-git', ...args]

/** Each serves TEMPLATE on loopback, and gives its name. */
const SOURCES = {
  async 'an archive'() {
    const bytes = zip(entriesOf(TEMPLATE, 'top/'))
    return `${(await serve((_request, response) => response.end(bytes))).url}/starter.zip`
  },
  async git(space) {
    const {folder} = commitRepository(space, TEMPLATE)
    return `${(await serve((request, response) => answerGit(space, folder, request, response))).url}/starter.git`
  },
  async GitHub(space) {
    ;(await serveGithub(space)).add('acme/starter', TEMPLATE)
    return 'gh:acme/starter'
  },
}

/** Starts a run and stops it just before operation `at`. Gives the function that lets it go on, to its outcome. */
async function hold(space, args, at, root) {
  let child
  const watched = {...space, run: (...given) => outcomeOf((child = space.start(...given)))}
  const outcome = run(watched, args, {fault: 'SIGSTOP', at, root})
  onTestFinished(() => child.kill('SIGKILL'))
  await vi.waitUntil(() => /\) T /.test(fs.readFileSync(`/proc/${child.pid}/stat`, 'utf8')), 60_000)
  return () => child.kill('SIGCONT') && outcome
}

test.for(Object.keys(SOURCES))('twenty runs at once on one cold cache all succeed, from %s', async (source) => {
  const space = workspace()
  const spec = await SOURCES[source](space)
  const names = Array.from({length: 20}, (_, index) => `app${index}`)
  const runs = names.map((name) => space.run(create(spec, name)))
  // The cache is cleared as the first and the tenth end.
  const clearings = [runs[0], runs[9]].map((it) => it.then(() => space.run(['cache:clear', '--json'])))
  for (const {code, stdout, stderr} of await Promise.all([...runs, ...clearings])) expect(code, stdout + stderr).toBe(0)
  expect(names.map((name) => space.tree(name))).toEqual(names.map(filesOf))
  expect(leftoversIn(space)).toEqual([])
})

test('cache:clear leaves a run the files that it is reading, and that run then deletes them', async () => {
  const space = workspace()
  const template = {...TEMPLATE, 'z.png': Buffer.from([0, 1])}
  const server = await serve((_request, response) => response.end(zip(entriesOf(template, 'top/'))))
  await space.run(create(`${server.url}/starter.zip`, 'first'))
  const resume = await hold(space, create('starter', 'second'), 1, space.cwd)
  expect((await space.run(['cache:clear', '--json'])).json.removed).toEqual(['starter'])
  expect((await resume()).code).toBe(0)
  expect(space.tree('second')).toEqual({...filesOf('second'), 'z.png': '\0\x01'})
  expect(fs.readdirSync(path.join(space.env.X402_CACHE_DIR, 'downloads'))).toEqual([])
})

test.for(['an archive', 'git'])('a cache that fills up or is locked costs only time, with %s', async (source, task) => {
  const first = workspace()
  const spec = await SOURCES[source](first)
  const attempt = (space, options) => run(space, create(spec, 'app'), {...options, root: space.env.X402_CACHE_DIR})
  const {operations} = await attempt(first)
  const cases = operations.map((it) => ({...it, fault: it.effect === 'needs room' ? 'FULL' : 'LOCKED'}))
  await task.annotate(`${cases.length} faults`)
  await sweep(cases, async ({fault, at}) => {
    const space = workspace()
    const {code, stdout} = await attempt(space, {fault, at})
    expect(code, stdout).toBe(0)
    expect(space.tree('app')).toEqual(filesOf('app'))
  })
})

test('what a killed download leaves in the cache and the temporary folder goes with the next one', async (task) => {
  const first = workspace()
  const spec = await SOURCES['an archive']()
  const {operations} = await run(first, create(spec, 'app'))
  const cases = operations.filter(
    ({name, file}) => name === 'rename' || (name === 'unlink' && file.endsWith('/download')),
  )
  await task.annotate(`${cases.length} faults`)
  await sweep(cases, async ({at}) => {
    const space = workspace()
    await run(space, create(spec, 'app'), {fault: 'SIGKILL', at})
    expect(leftoversIn(space)).not.toEqual([])
    expect((await space.run(create(spec, 'next'))).code).toBe(0)
    expect([space.tree('next'), leftoversIn(space)]).toEqual([filesOf('next'), []])
  })
})

const versionOf = (who) => ({'both.txt': who, [`${who}/own.txt`]: who})
const templateOf = (space, who) => space.template({'x402.toml': HEADER, ...versionOf(who)})
const creating = (...args) => ({argsOf: (space, who) => create(templateOf(space, who), 'app', '--no-record', ...args)})

/** `argsOf` gives a command that would turn `app` into `versionOf(who)`. */
const RACES = {
  'a new folder': creating(),
  'an empty folder': {
    // No file in common, so that only the folder's being taken can stop the second.
    prepare: (space) => writeTree(space.path('app'), {}),
    argsOf: (space, who) => create(space.template({'x402.toml': HEADER, [who]: who}), 'app', '--no-record'),
    treeOf: (who) => ({[who]: who}),
  },
  '--init': {...creating('--init', '-o', 'app'), prepare: (space) => writeTree(space.path('app'), {})},
  update: {
    prepare: (space) => space.run(create(templateOf(space, 'origin'), 'app')),
    argsOf: (space, who) => ['update', 'app', '--json', '--template', templateOf(space, who)],
  },
}

test.for(Object.keys(RACES))('of two runs on %s, one wins whole, wherever the other has got to', async (name, task) => {
  const {prepare, argsOf, treeOf = versionOf} = RACES[name]
  const start = async () => {
    const space = workspace()
    await prepare?.(space)
    return space
  }
  const first = await start()
  const {operations} = await run(first, argsOf(first, 'a'), {root: first.cwd})
  const cases = operations.filter(({name: call, at}) => at === 1 || call === 'rename')
  await task.annotate(`${cases.length} interleavings`)
  await sweep(cases, async ({at}) => {
    const space = await start()
    const resume = await hold(space, argsOf(space, 'a'), at, space.cwd)
    const b = await space.run(argsOf(space, 'b'))
    const a = await resume()
    expect([a.code, b.code].sort(), a.stdout + b.stdout).toEqual([0, 5])
    expect([space.tree('app'), leftoversIn(space)]).toEqual([treeOf(a.code === 0 ? 'a' : 'b'), []])
  })
})

test('a file that the user saves while an update is being staged is not overwritten', async () => {
  const space = workspace()
  await RACES.update.prepare(space)
  const resume = await hold(space, RACES.update.argsOf(space, 'a'), 1, space.cwd)
  space.write({'app/both.txt': 'saved just now'})
  expect((await resume()).json.error.code).toBe('target-busy')
  expect(space.tree('app')).toEqual({...versionOf('origin'), 'both.txt': 'saved just now'})
})
