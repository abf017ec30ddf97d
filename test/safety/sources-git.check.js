// What a repository, its server and its submodules can make git do.
import {execFileSync} from 'node:child_process'
import {randomBytes} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {describe, expect, test} from 'vitest'
import {answerGit, askForLogin, commitRepository, loginOf, serveGit} from '../support/git-http.js'
import {serveGithub} from '../support/github.js'
import {serve} from '../support/server.js'
import {heardBy, script, SECRET, watchedWorkspace} from '../support/watched.js'
import {HEADER, isWindows, writeTree} from '../support/workspace.js'

const TEMPLATE = {'x402.toml': HEADER, a: 'a'}
const PASSWORD = `password-${SECRET}`
const withLogin = (url, login) => url.replace('//', `//${login}@`)

/** Writes trees that git itself would not. An entry is `[mode, name, id]`. */
function forge(space) {
  const {folder} = commitRepository(space, TEMPLATE)
  const write = (type, input) =>
    execFileSync('git', ['hash-object', '-w', '--literally', '--stdin', '-t', type], {
      cwd: folder,
      env: space.env,
      input,
    })
      .toString()
      .trim()
  const bytesOf = ([mode, name, id]) => Buffer.concat([Buffer.from(`${mode} ${name}\0`), Buffer.from(id, 'hex')])
  return {
    blob: (text) => write('blob', text),
    tree: (entries) => write('tree', Buffer.concat(entries.map(bytesOf))),
    publish(tree) {
      space.git(folder, 'update-ref', 'HEAD', space.git(folder, 'commit-tree', '-m', 'Forged', tree))
      return pathToFileURL(folder).href
    },
  }
}

describe.skipIf(isWindows)('a forged tree', () => {
  const CASES = {
    'a folder called ..': ({tree, blob}) => [['40000', '..', tree([['100644', 'x', blob('x')]])]],
    'a folder called .GIT': ({tree, blob}) => [['40000', '.GIT', tree([['100644', 'config', blob('x')]])]],
    'a name that is an absolute path': ({blob}, {outside}) => [['100644', `${outside}/x`, blob('x')]],
    'a link and a folder of one name': ({tree, blob}, {outside}) => [
      ['120000', 'l', blob(outside)],
      ['40000', 'l', tree([['100644', 'x', blob('x')]])],
    ],
  }

  test.for(Object.keys(CASES))('with %s is refused', async (name) => {
    const machine = await watchedWorkspace()
    const forger = forge(machine.space)
    expect((await machine.create(forger.publish(forger.tree(CASES[name](forger, machine))))).code).toBe(4)
  })

  test.for(['in a folder of the same name', 'by a name with slashes'])(
    "cannot put a submodule behind another's link %s",
    async (way) => {
      const {space, outside, create} = await watchedWorkspace()
      const inner = commitRepository(space, {l: {link: outside}, planted: 'x'})
      const {blob, tree, publish} = forge(space)
      const modules = ['m', 'm/l/x'].map((name) => `[submodule "${name}"]\npath = ${name}\nurl = ${inner.folder}\n`)
      const behind = way.includes('slashes')
        ? ['160000', 'm/l/x', inner.commit]
        : ['40000', 'm', tree([['40000', 'l', tree([['160000', 'x', inner.commit]])]])]
      const top = [['100644', '.gitmodules', blob(modules.join(''))], ['160000', 'm', inner.commit], behind]
      const {json} = await create(publish(tree(top)))
      expect(JSON.stringify(json.error ?? json.warnings)).toMatch(/more than once|is in its place/)
    },
  )
})

describe.skipIf(isWindows)('the limits', () => {
  test('download_bytes counts a repository and its submodules together', async () => {
    const {space, create} = await watchedWorkspace()
    const library = commitRepository(space, {noise: randomBytes(60_000)})
    const {folder} = commitRepository(
      space,
      {...TEMPLATE, noise: randomBytes(60_000)},
      {lib: ['../library', library.commit]},
    )
    const {url} = await serveGit(space, {t: folder, library: library.folder})
    for (const [limit, error] of [
      [50_000, 'download-too-large'],
      [100_000, 'download-too-large'],
      [150_000, undefined],
    ]) {
      space.config(`[limits]\ndownload_bytes = ${limit}\n`)
      expect((await create(`${url}/t`, ['--no-git'])).error, String(limit)).toBe(error)
    }
  })

  test('download_bytes ends a pack that never does', async () => {
    const {space, create} = await watchedWorkspace()
    space.config('[limits]\ndownload_bytes = 1_000_000\n')
    const packet = (bytes) => Buffer.concat([Buffer.from((bytes.length + 4).toString(16).padStart(4, '0')), bytes])
    const line = (text) => packet(Buffer.from(text))
    const data = (...parts) => packet(Buffer.concat([Buffer.of(1), ...parts]))
    const {folder} = commitRepository(space, TEMPLATE)
    const {url} = await serve(async (request, response) => {
      if (request.method === 'GET') return answerGit(space, folder, request, response)
      const body = Buffer.concat(await request.toArray()).toString()
      response.writeHead(200, {'content-type': 'application/x-git-upload-pack-result'})
      if (body.includes('ls-refs')) return response.end(`${line(`${'a'.repeat(40)} HEAD\n`)}0000`)
      // One blob of 32 GB, in deflate's stored blocks.
      response.write(
        Buffer.concat([line('packfile\n'), data(Buffer.from('5041434b0000000200000001b080808080087801', 'hex'))]),
      )
      const timer = setInterval(() => response.write(data(Buffer.from('000080ff7f', 'hex'), randomBytes(0x8000))), 5)
      response.on('close', () => clearInterval(timer))
    })
    expect((await create(`${url}/t`)).error).toBe('download-too-large')
  })

  test.for(['files', 'empty folders'])('entries stops a few trees that stand for a billion %s', async (kind) => {
    const {space, create} = await watchedWorkspace()
    space.config('[limits]\nentries = 1000\n')
    const {blob, tree, publish} = forge(space)
    let [mode, id] = kind === 'files' ? ['100644', blob('')] : ['40000', tree([])]
    for (let level = 0; level < 9; level++) [mode, id] = ['40000', tree([...'0123456789'].map((it) => [mode, it, id]))]
    expect((await create(publish(id))).json.error.message).toContain('the limit "entries"')
  })

  test.for([
    ['unpacked_bytes', 10_000, {big: 'x'.repeat(20_000)}],
    ['unpacked_bytes', 10_000, {'.gitattributes': '* ident\n', grows: '$Id$'.repeat(1000)}],
    ['depth', 2, {'a/b/c/d': ''}],
  ])('%s bounds a checkout, also outside the subfolder that is used', async ([name, limit, files]) => {
    const {space, create} = await watchedWorkspace()
    space.config(`[limits]\n${name} = ${limit}\n`)
    const {folder} = commitRepository(space, {'t/x402.toml': HEADER, 't/a': '', ...files})
    const {json} = await create(pathToFileURL(folder).href, ['--subfolder=t'])
    expect(json.error?.message).toContain(`the limit "${name}"`)
  })
})

describe.skipIf(isWindows)("a template's own config runs nothing", () => {
  test('in a partial clone, even where git would fetch what is missing', async () => {
    const {space, trap, create} = await watchedWorkspace()
    const {folder} = commitRepository(space, TEMPLATE)
    const blob = space.git(folder, 'rev-parse', 'HEAD:a')
    fs.rmSync(path.join(folder, '.git/objects', blob.slice(0, 2), blob.slice(2)))
    const remote = {url: folder, promisor: 'true', uploadpack: trap}
    for (const [key, value] of Object.entries(remote)) space.git(folder, 'config', `remote.origin.${key}`, value)
    // The variable makes a new git act as those before May 2024 do.
    expect((await create(folder, ['--ref=main'], {env: {GIT_NO_LAZY_FETCH: '0'}})).error).toBe('git-failed')
  })

  test('when the project is laid out as a bare repository', async () => {
    const {space, trap, sprung, create, attempt} = await watchedWorkspace()
    const {folder} = commitRepository(space, {a: 'a', '.gitattributes': 'a filter=trap\n'})
    const template = space.template(TEMPLATE)
    expect((await create(template, ['--no-git'])).code).toBe(0)
    // As it might come with a clone or an archive.
    fs.cpSync(path.join(folder, '.git'), space.path('app'), {recursive: true})
    const core = `[core]\nrepositoryformatversion = 0\nbare = false\nworktree = .\nfsmonitor = ${trap} monitor\n`
    const config = `${core}[filter "trap"]\nclean = ${trap} clean\n`
    // An edit of the same size makes git run the filter to compare the file.
    space.write({'app/.gitattributes': 'a filter=trap\n', 'app/config': config, 'app/a': 'b'})
    writeTree(template, {added: 'new'})
    expect(await attempt(['update', 'app'])).toMatchObject({code: 0, json: {changed: ['added']}})
    // Plain git does spring both traps, so the layout is a real threat.
    space.git(space.path('app'), 'status')
    expect(fs.readFileSync(sprung, 'utf8')).toContain(`${trap} monitor`)
    expect(fs.readFileSync(sprung, 'utf8')).toContain(`${trap} clean`)
  })

  test('nor does its file called git, where the working folder is searched for programs', async () => {
    const {space, trap, create, attempt} = await watchedWorkspace()
    const env = {PATH: '.'}
    expect((await create(space.template({...TEMPLATE, git: script(trap)}), [], {env})).code).toBe(0)
    expect(space.git(space.path('app'), 'ls-files')).toContain('git')
    expect((await attempt(['update', '--force'], {env, cwd: space.path('app')})).code).toBe(0)
  })
})

describe.skipIf(isWindows)('logins', () => {
  test("submodules run no helper, read nothing here, and do not get GitHub's token", async () => {
    const {space, trap, stranger, create} = await watchedWorkspace()
    const local = commitRepository(space, {private: SECRET})
    const urls = [`ext::${trap}`, `--upload-pack=${trap}`, `ssh://-oProxyCommand=${trap}/t`, 'ssh://a`trap`/t']
    urls.push(local.folder, `file://${local.folder}`, `${stranger.url}/t`, `${stranger.url}/%0ahost=127.0.0.1`)
    const github = await serveGithub(space)
    const library = github.add('acme/library', {l: 'library'}, {isPrivate: true})
    const submodules = Object.fromEntries(urls.map((url, index) => [`m${index}`, [url, local.commit]]))
    github.add('acme/t', TEMPLATE, {submodules: {...submodules, '-dash': ['../library', library.commit]}})

    const {json} = await create('gh:acme/t', [], {env: {GITHUB_TOKEN: github.token}})
    expect(json.warnings.filter((it) => it.includes('was left empty'))).toHaveLength(urls.length)
    expect(space.read('app/-dash/l')).toBe('library')
    expect(stranger.requests).not.toEqual([])
  })

  test("a URL's login is not passed on by a redirect, stored by a helper or shown from a server's words", async () => {
    const {space, stranger, create} = await watchedWorkspace()
    space.git(space.home, 'config', '--global', 'credential.helper', `store --file=${space.path('stored')}`)
    const {folder} = commitRepository(space, TEMPLATE)
    const server = await serve((request, response) => {
      const [, name] = request.url.split('/')
      if (loginOf(request) !== `me:${PASSWORD}`) askForLogin(response)
      else if (name === 'moved') response.writeHead(302, {location: stranger.url + request.url}).end()
      else if (name === 'echo')
        response.writeHead(403, {'content-type': 'text/plain'}).end(`Access denied: ${PASSWORD}`)
      else answerGit(space, folder, request, response)
    })
    const url = withLogin(server.url, `me:${PASSWORD}`)
    expect((await create(`${url}/t`)).code).toBe(0)
    expect((await create(`${url}/echo`)).json.error.message).toContain('Access denied: ***')
    expect((await create(`${url}/moved`)).error).toBe('git-access-denied')
    expect(heardBy(stranger)).toContain('/moved')
  })

  test("a name alone in a URL is a token, or else the user whose password git's helper has", async () => {
    const {space, create} = await watchedWorkspace()
    const {folder} = commitRepository(space, TEMPLATE)
    const byToken = await serveGit(space, {t: folder}, `${PASSWORD}:`)
    expect((await create(`${withLogin(byToken.url, PASSWORD)}/t`)).code).toBe(0)

    const {url} = await serveGit(space, {t: folder}, `me:${PASSWORD}`)
    writeTree(space.home, {
      '.git-credentials': `${withLogin(url, 'other:wrong')}\n${withLogin(url, `me:${PASSWORD}`)}\n`,
    })
    space.git(space.home, 'config', '--global', 'credential.helper', 'store')
    expect((await create(`${withLogin(url, 'me')}/t`)).code).toBe(0)
  })

  test('a password in an SSH URL is not cached', async () => {
    const {space, create} = await watchedWorkspace()
    const {folder} = commitRepository(space, TEMPLATE)
    space.git(space.home, 'config', '--global', `url.${folder}.insteadOf`, 'ssh://git@127.0.0.1:1/t')
    expect((await create(`ssh://git:${PASSWORD}@127.0.0.1:1/t`)).json.template.source).toBe('ssh://git@127.0.0.1:1/t')
  })
})
