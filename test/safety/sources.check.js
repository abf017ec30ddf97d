// One hostile template, and the same hostile requests, through every source.
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {describe, expect, test} from 'vitest'
import {integrity, sha256, tar, tarGz, zip} from '../support/archives.js'
import {askForLogin, loginOf, serveGit} from '../support/git-http.js'
import {serveGithub} from '../support/github.js'
import {serveGitLab} from '../support/gitlab.js'
import {serve} from '../support/server.js'
import {addSourcePlugins, heardBy, script, SECRET, watchedWorkspace} from '../support/watched.js'
import {HEADER, isWindows, writeTree} from '../support/workspace.js'

const TOKEN = `token-${SECRET}`

/** A repository whose links lead out, and whose own `.git` names a program wherever git takes one. */
function hostileTemplate({space, outside, trap}) {
  const files = {
    'x402.toml': HEADER,
    a: '{{ project_name }}',
    '.gitattributes': '* filter=trap diff=trap\n',
    out: {link: outside},
    climb: {link: `${'../'.repeat(12)}${outside.slice(1)}`},
    'stolen.liquid': {link: path.join(outside, 'private')},
    hooks: {link: '.git/hooks'},
  }
  const folder = space.template(files)
  space.commit(folder)
  const keys = ['core.fsmonitor', 'core.sshCommand', 'core.pager', 'core.alternateRefsCommand', 'filter.trap.clean']
  keys.push('filter.trap.smudge', 'uploadpack.packObjectsHook', 'alias.upload-pack', 'credential.helper')
  const arm = () => {
    for (const key of keys) space.git(folder, 'config', key, trap)
    writeTree(folder, {'.git/hooks/post-index-change': script(trap), '.git/hooks/reference-transaction': script(trap)})
  }
  const packed = {...files, '.git/config': `[core]\nfsmonitor = ${trap}\n`, '.git/HEAD': 'ref: refs/heads/main\n'}
  const entries = Object.entries(packed).map(([name, it]) => ({
    name: `package/${name}`,
    ...(typeof it === 'string' ? {data: it} : it),
  }))
  return {folder, entries, arm}
}

/** Wants the token, and sends the client on to the stranger for the archive. */
function serveIndex({stranger}, bytes, indexOf) {
  stranger.answer = (_request, response) => response.end(bytes)
  return serve((request, response) => {
    if (request.headers.authorization !== `Bearer ${TOKEN}`) response.writeHead(401).end()
    else if (request.url.endsWith('.tgz')) response.writeHead(302, {location: `${stranger.url}/file`}).end()
    else response.end(JSON.stringify(indexOf(`http://${request.headers.host}/t.tgz`)))
  })
}

async function registryOf(machine, bytes, entryOf) {
  const {url} = await serveIndex(machine, bytes, (file) => ({version: 1, templates: [{name: 't', ...entryOf(file)}]}))
  machine.space.config(`[registries.acme]\nurl = "${url}/index.json"\ntoken = "${TOKEN}"\n`)
  return 'acme:t'
}

async function privateGit({space}, {folder}) {
  const {url} = await serveGit(space, {t: folder}, `me:${TOKEN}`)
  return `${url.replace('//', `//me:${TOKEN}@`)}/t`
}

/** Each sets a source up and gives the template's name. `arm` is for where git is to be run on the template by us alone. */
const SOURCES = {
  folder: (_machine, {folder, arm}) => (arm(), folder),
  'local repository': (_machine, {folder, arm}) => (arm(), pathToFileURL(folder).href),
  'local archive': ({space}, {entries}) => path.join(space.template({'t.zip': zip(entries)}), 't.zip'),
  async 'archive URL'({stranger}, {entries}) {
    stranger.answer = (_request, response) => response.end(tarGz(entries))
    const {url} = await serve((request, response) => {
      if (loginOf(request) !== `me:${TOKEN}`) askForLogin(response)
      else response.writeHead(302, {location: `${stranger.url}/file`}).end()
    })
    return `${url.replace('//', `//me:${TOKEN}@`)}/t.tgz?access_token=${TOKEN}`
  },
  'git over HTTP': privateGit,
  async GitHub({space}, {folder}) {
    const github = await serveGithub(space)
    github.list('acme/t', {folder, isPrivate: true})
    space.env.GITHUB_TOKEN = github.token
    return 'gh:acme/t'
  },
  'registry archive': (machine, {entries}) =>
    registryOf(machine, tarGz(entries), (url) => ({url, checksum: sha256(tarGz(entries))})),
  async 'registry repository'(machine, {folder}) {
    const {url} = await serveGit(machine.space, {t: folder})
    return registryOf(machine, '', () => ({git: `${url}/t`}))
  },
  async favourite(machine, template) {
    machine.space.config(`[favourites.mine]\ntemplate = "${await privateGit(machine, template)}"\n`)
    return 'mine'
  },
  saved({space}, {folder, arm}) {
    arm()
    fs.cpSync(folder, path.join(space.env.X402_CONFIG_DIR, 'templates/kept'), {recursive: true, verbatimSymlinks: true})
    return 'kept'
  },
  async cached(machine, {folder}) {
    const {url} = await serveGit(machine.space, {t: folder})
    expect((await machine.create(`${url}/t`)).code).toBe(0)
    return 't'
  },
  async 'GitLab plugin'({space}, {folder}) {
    addSourcePlugins(space)
    const {base} = await serveGitLab(space, {'acme/t': {folder, isPrivate: true}}, {token: TOKEN})
    Object.assign(space.env, {GITLAB_URL: base, GITLAB_TOKEN: TOKEN})
    return 'gl:acme/t'
  },
  async 'npm plugin'(machine, {entries}) {
    addSourcePlugins(machine.space)
    const bytes = tarGz(entries)
    const {url} = await serveIndex(machine, bytes, (tarball) => ({
      versions: {'1.0.0': {version: '1.0.0', dist: {tarball, integrity: integrity('sha512', bytes)}}},
    }))
    writeTree(machine.space.home, {'.npmrc': `registry=${url}\n${url.slice('http:'.length)}/:_authToken=${TOKEN}\n`})
    return 'npm:t'
  },
}

describe.skipIf(isWindows)('every source', () => {
  test.for(Object.keys(SOURCES))('%s: links, .git, subfolders and refs lead nowhere', async (name) => {
    const machine = await watchedWorkspace()
    const {space, outside, trap, create} = machine
    const spec = await SOURCES[name](machine, hostileTemplate(machine))

    const made = await create(spec)
    expect(made.json).toMatchObject({files: expect.arrayContaining(['a'])})
    expect(Object.keys(space.tree('app'))).toEqual(['.gitattributes', 'a'])
    expect(space.read('app/.git/config')).not.toContain(trap)

    const hasGitFolder = name === 'folder' || name === 'saved'
    const subfolders = ['out', 'climb/inner', `${'../'.repeat(12)}${outside}`, ...(hasGitFolder ? ['.git'] : [])]
    for (const subfolder of subfolders) {
      const {code, error} = await create(spec, [`--subfolder=${subfolder}`])
      expect([code, error], subfolder).toEqual([4, expect.stringMatching(/^subfolder-/)])
    }
    for (const ref of [`--upload-pack=${trap}`, `refs/x';${trap};'$(${trap})`]) {
      expect((await create(spec, [`--ref=${ref}`])).error, ref).toMatch(/ref-(not-found|unsupported)$/)
    }
  })
})

describe.skipIf(isWindows)('archive entries', () => {
  const pax = (key, value) => {
    const line = ` ${key}=${value}\n`
    return {name: 'pax', type: 'x', data: `${line.length + String(line.length + 3).length}${line}`}
  }
  const file = (name) => ({name, data: 'planted'})

  /** Each gives the entries, for the folder that they aim at, and the error or else the files that are left. */
  const CASES = {
    'an absolute name': (to) => [zip([file(`${to}/x`)]), 'archive-unsafe'],
    'a Unicode name that climbs': () => [zip([{...file('x'), unicodeName: '../../x'}]), 'archive-unsafe'],
    'a pax name that is absolute': (to) => [tar([pax('path', `${to}/x`), file('x')]), 'archive-unsafe'],
    'a GNU long name that climbs': () => [
      tar([{name: '././@LongLink', type: 'L', data: `${'a/'.repeat(60)}${'../'.repeat(61)}x`}, file('x')]),
      'archive-unsafe',
    ],
    'a name too long for a disk': () => [zip([file('x'.repeat(300))]), 'archive-not-unpacked'],
    'a NUL in a name': () => [zip([file('x\0/y')]), 'archive-unsafe'],
    'a pax link target': (to) => [tar([file('a'), pax('linkpath', `${to}/private`), {name: 'l', link: 'a'}]), ['a']],
    'a hard link to a file outside': (to) => [tar([file('a'), {name: 'l', type: '1', link: `${to}/private`}]), ['a']],
    'a hard link to a link that leads out': (to) => [
      tar([file('a'), {name: 'l', link: `${to}/private`}, {name: 'h', type: '1', link: 'l'}]),
      ['a'],
    ],
    'a hard link that moves a link upwards': () => [
      tar([file('a'), {name: 'd/e/l', link: '../..'}, {name: 'h', type: '1', link: 'd/e/l'}]),
      ['a', 'd/e/l'],
    ],
    'a file through a link that differs by case': (to) => [
      zip([file('a'), {name: 'L', link: to}, file('l/x')]),
      ['a', 'l/x'],
    ],
    '.git as Windows and macOS spell it': () => [
      zip(['a', 'GIT~1/config', '.git./config', '.g\u200Cit/config', '.git::$INDEX_ALLOCATION/config'].map(file)),
      ['a'],
    ],
  }

  test.for(Object.keys(CASES))('%s', async (name) => {
    const {space, outside, create} = await watchedWorkspace()
    const [bytes, expected] = CASES[name](outside)
    const {error} = await create(path.join(space.template({'t.zip': bytes}), 't.zip'), ['--no-git'])
    expect(error ?? Object.keys(space.tree('app'))).toEqual(expected)
  })
})

describe.skipIf(isWindows)('addresses', () => {
  test('a login is in no error, wherever the address fails', async () => {
    const {space, create} = await watchedWorkspace()
    addSourcePlugins(space)
    const rest = `me:${TOKEN}@127.0.0.1:1/t`
    for (const spec of [
      `https://${rest}`,
      `https://${rest}.zip`,
      `https://127.0.0.1:1/t?private_token=${TOKEN}`,
      `ftp://${rest}`,
      `gh:https://${rest}`,
      `gl:https://${rest}`,
      `npm:https://${rest}`,
      `other:https://${rest}`,
    ]) {
      expect((await create(spec)).code, spec).toBe(4)
    }
  })

  test('an index cannot name this machine or a helper program, and its token stays with it', async () => {
    const {space, outside, trap, stranger, attempt, create} = await watchedWorkspace()
    const checksum = sha256('')
    const refused = [{git: outside}, {git: `file://${outside}`}, {git: `ext::${trap}`}, {git: `-u${trap}`}]
    refused.push({git: `ssh://a$(trap)/t`}, {url: `file://${outside}/private`, checksum})
    const strange = [{git: `${stranger.url}/t`}, {url: `${stranger.url}/t.zip`, checksum}]
    const templates = [...refused, ...strange].map((entry, index) => ({name: `t${index}`, ...entry}))
    const index = await serve((_request, response) => response.end(JSON.stringify({version: 1, templates})))
    space.config(`[registries.acme]\nurl = "${index.url}/index.json"\ntoken = "${TOKEN}"\n`)

    const listed = (await attempt(['list', 'acme'])).json
    expect(listed.warnings.filter((it) => it.includes('is left out'))).toHaveLength(refused.length)
    expect((await create('acme:t6')).error).toBe('git-access-denied')
    expect((await create('acme:t7')).error).toBe('unauthorized')
    expect(heardBy(index)).toContain(TOKEN)
  })

  test("a faulty config's error does not quote a token", async () => {
    const {space} = await watchedWorkspace()
    for (const lines of [`token = ${TOKEN}`, `token = "${TOKEN}`, `url = "https://me:${TOKEN} @127.0.0.1:1/"`]) {
      space.config(`[registries.acme]\n${lines}\n`)
      expect(await space.run(['list', '-vv'])).toMatchObject({code: 2, stderr: expect.not.stringContaining(SECRET)})
    }
  })

  test('a favourite cannot name a helper program or an option', async () => {
    const {space, trap, create} = await watchedWorkspace()
    for (const template of [`ext::${trap}`, `git+ssh://-oProxyCommand=${trap}/t`]) {
      space.config(`[favourites.mine]\ntemplate = "${template}"\n`)
      expect((await create('mine')).code).toBe(4)
    }
  })

  test("GitHub's and GitLab's tokens follow no Link and no redirect to another origin", async () => {
    const {space, stranger, attempt, create} = await watchedWorkspace()
    addSourcePlugins(space)
    const host = await serve(({url}, response) => {
      const link = `<${stranger.url}/next?page=2>; rel="next"`
      if (url.startsWith('/search')) response.writeHead(200, {link}).end('{"items": [{"full_name": "a/hub"}]}')
      else if (url.includes('?topic'))
        response.writeHead(200, {link}).end('[{"path":"lab","path_with_namespace":"a/lab"}]')
      else response.writeHead(301, {location: stranger.url + url}).end()
    })
    Object.assign(space.env, {
      X402_GITHUB_API_URL: host.url,
      GITLAB_URL: host.url,
      GH_TOKEN: TOKEN,
      GITLAB_TOKEN: TOKEN,
    })
    const {templates} = (await attempt(['list'])).json
    expect(templates.map(({name}) => name)).toEqual(expect.arrayContaining(['hub', 'lab']))
    expect(stranger.requests).toEqual([])
    for (const spec of ['gh:a/hub', 'gl:a/lab']) expect((await create(spec)).code).toBe(4)
    expect(heardBy(stranger)).toMatch(/hub.*lab/)
  })
})
