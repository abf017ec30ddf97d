import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {expect, onTestFinished, test, vi} from 'vitest'
import {locateTemplate} from '../../src/pipeline/locate.ts'
import {withRun} from '../../src/pipeline/run.ts'
import {archiveSource} from '../../src/plugins/sources/archive/index.ts'
import {folderSource} from '../../src/plugins/sources/folder.ts'
import {gitSource} from '../../src/plugins/sources/git/index.ts'
import {githubSource, ownerRepoSource} from '../../src/plugins/sources/github/index.ts'
import {hostsSource} from '../../src/plugins/sources/hosts.ts'
import {readRecord} from '../../src/project/read-record.ts'
import {recordFile} from '../../src/project/record.ts'
import {workspace, writeTree} from '../support/workspace.js'

const SECRET = 's3cret'
const oneOf = (...values) => fc.constantFrom(...values)
const joined = (...parts) => fc.tuple(...parts).map((it) => it.join(''))

const odd = oneOf('', '', '', '', '', '', '%40', '@', ':', ' ', '#', '?', '/', '\\', 'é', '\n')
const login = fc.oneof(oneOf('', 'git@'), joined(oneOf('me:', ':'), oneOf(SECRET), odd, oneOf(`${SECRET}@`)))
const ending = oneOf('', '', '.git', '/', '/sub', '.zip', '.tar.gz', '/commit/v1', `.zip?token=${SECRET}`, '.zip?v=1')
const fragment = oneOf('', '', '#', '#v1', '#a/b', '#a#b')
const repository = joined(oneOf('acme/web', 'acme/web', 'a.b/c-d', 'acme/web.git', 'acme', '-a/b', 'a/..'), ending)
const schemes = [
  'https://',
  'https://',
  'HTTPS://',
  'http://',
  'ssh://',
  'git+https://',
  'git+ssh://',
  'git://',
  'ftp://',
]
const sound = fc.oneof(
  {
    weight: 3,
    arbitrary: joined(
      oneOf(...schemes),
      login,
      oneOf('host.test/', 'github.com/', '127.0.0.1:2/', '[::1]/'),
      repository,
      fragment,
    ),
  },
  joined(
    oneOf('', 'gh:', 'GH:', 'gl:', 'bb:', 'gh+ssh:', 'gl+https:', 'git@host.test:', 'github.com/'),
    repository,
    fragment,
  ),
)
/** A slip anywhere, in a spec that has no login to be told from the rest. */
const slipped = fc
  .tuple(
    sound.filter((it) => !it.includes(SECRET)),
    fc.nat(40),
    fc.oneof(odd, fc.string({unit: 'binary', maxLength: 2})),
  )
  .map(([spec, at, slip]) => spec.slice(0, at) + slip + spec.slice(at))

const hasTokenOnlyOnWeb = (spec) => !spec.includes('?token') || /^(git\+)?https?:/i.test(spec)

const FOUND = [
  'git+https://github.com/acme/web',
  'acme/web.git.git',
  'https://github.com/a/...git',
  'https://host.test/acme/web.zip ',
  `https://me:a?${SECRET}@host.test/a.zip?token=${SECRET}`,
  `ftp://me:a/${SECRET}@host.test/a`,
]

/** What would be fetched, less what only proves who asks. */
function identityOf({kind, url, host, fullName, ref, subfolder}) {
  const address = URL.canParse(url) ? new URL(url) : undefined
  address?.searchParams.delete('token')
  const place = address ? [address.protocol, address.host, address.pathname, address.search] : (url ?? [host, fullName])
  return {isArchive: kind === 'archive', place, ref, subfolder}
}

test('a spec gives a coded error or a source, keeps no login, and leads from the record to the same source', async () => {
  const {cwd, home, env} = workspace()
  vi.stubEnv('X402_GITHUB_API_URL', env.X402_GITHUB_API_URL)
  onTestFinished(() => vi.unstubAllEnvs())
  let source
  // The real parsers in their real order. Nothing is fetched: the last plugin notes what would be.
  const plugins = [githubSource, hostsSource, archiveSource, gitSource, folderSource, ownerRepoSource]
    .map(({name, resolve}) => ({name, resolve}))
    .concat({name: 'noting', download: (it) => ((source = it), {path: cwd})})
    .map((plugin) => ({plugin, isBuiltIn: true}))
  writeTree(cwd, {sub: {directory: true}})
  const installation = {configDir: home, cacheDir: home, dataDir: home, version: '0.0.0', loadPlugins: () => plugins}
  const seen = {refused: 0, found: 0}

  await withRun(installation, 'info', {cwd, offline: true}, (run) => {
    const property = fc.asyncProperty(fc.oneof(sound, sound, slipped).filter(hasTokenOnlyOnWeb), async (spec) => {
      const {origin, code, exitCode, message, fix} = await locateTemplate(run, {template: spec}).catch((error) => error)
      expect(JSON.stringify([origin, message, fix])).not.toContain(SECRET)
      seen[origin ? 'found' : 'refused']++
      // No repository has such a ref, so fetching it would fail and no record be written.
      if (/\p{Cc}/u.test(origin?.ref ?? '')) return
      if (!origin) return void expect(`${exitCode} ${code}`, message).toMatch(/^[24] [a-z]+(-[a-z]+)*$/)

      const first = identityOf(source)
      const rest = {formatVersion: 1, name: '', answers: {}, options: {}, clock: '2027-01-15T08:00:00.000Z', files: {}}
      const file = recordFile({...rest, template: {...origin, format: 'x402'}})
      fs.writeFileSync(path.join(cwd, file.path), file.contents)
      const {source: template, ref, subfolder} = (await readRecord(cwd)).template
      await locateTemplate(run, {template, ref, subfolder})
      // A login takes an address of GitHub's to git, and without it the same repository comes from the API.
      if (!/@github\.com/.test(spec)) expect(identityOf(source)).toEqual(first)
    })
    return fc.assert(property, {seed: 402, numRuns: 250, examples: FOUND.map((spec) => [spec])})
  })
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(50)
})
