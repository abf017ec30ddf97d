import {spawn} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect, onTestFinished, test} from 'vitest'
import {pack} from '../installed-plugins/installing.js'
import {serveGithub} from '../support/github.js'
import {serveGitLab} from '../support/gitlab.js'
import {relayTo, serveInternet} from '../support/internet.js'
import {hashOf, startVerdaccio, tarballOf} from '../support/verdaccio.js'
import {BIN, HEADER, isWindows, outcomeOf, ROOT, workspace, writeTree} from '../support/workspace.js'

const TEMPLATE = {'x402.toml': HEADER, out: '{{ project_name }}'}
const WITH_SUBFOLDER = {...TEMPLATE, 'api/x402.toml': HEADER, 'api/out': ''}
const COOKIECUTTER = {'cookiecutter.json': '{"project_name": "A"}', '{{cookiecutter.project_name}}/out': ''}

const blocksOf = (page, language) =>
  [...fs.readFileSync(path.join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter(([, written]) => written === language)
    .map(([, , text]) => text)

// The sandbox's commands need a project with its packages, and are run in test/templates.
const commandsOf = (page) => blocksOf(page, 'sh').flatMap((block) => block.match(/^x402 (?!sandbox:).*/gm) ?? [])

async function serveNpm(space, packages) {
  const registry = await startVerdaccio(path.join(space.root, 'verdaccio'))
  onTestFinished(registry.close)
  for (const folder of packages) await registry.publish(folder)
  writeTree(space.home, {'.npmrc': `registry=${registry.url}\n${registry.key}:_authToken=${registry.token}`})
  return registry
}

/** What each page takes for granted. It may return handlers for more hosts. */
const SCENES = {
  'docs/cookiecutter.md'({space, github}) {
    github.add('audreyfeldroy/cookiecutter-pypackage', COOKIECUTTER)
    writeTree(space.path('my-template'), COOKIECUTTER)
  },
  async 'docs/plugins.md'({space, page}) {
    const plugin = {'package.json': blocksOf(page, 'json')[0], 'register.js': blocksOf(page, 'js')[0]}
    const folder = writeTree(space.path('acme'), plugin)
    fs.renameSync(await pack(space, folder), space.path('acme.tgz'))
    await serveNpm(space, [folder])
  },
  'docs/registries.md'({space, page, archive, checksum}) {
    space.config(blocksOf(page, 'toml')[0])
    space.env.ACME_TOKEN = 'token'
    const index = blocksOf(page, 'json')[0].replace(/sha256:\w+/, checksum)
    return {'templates.example.com': ({url}, response) => response.end(url === '/index.json' ? index : archive)}
  },
  'docs/sources.md'({space, github, archive}) {
    const {folder} = github.add('acme/templates', WITH_SUBFOLDER)
    for (const branch of ['v2', 'feature/next']) space.git(folder, 'branch', branch)
    return {'example.com': (_request, response) => response.end(archive)}
  },
  'docs/templates.md'({space, page}) {
    space.write({'hello/x402.toml': blocksOf(page, 'toml')[0], 'hello/README.md': '# {{ project_name }}'})
  },
  async 'docs/updating.md'({space}) {
    await space.run(['create', 'hono-api', 'my-api'])
  },
  async 'plugins/gitlab/README.md'({space}) {
    const folder = space.template(WITH_SUBFOLDER)
    space.commit(folder)
    space.git(folder, 'tag', 'v2')
    fs.symlinkSync(path.join(ROOT, 'plugins'), space.path('plugins'))
    return {'gitlab.com': relayTo(await serveGitLab(space, {'acme/web/starter': {folder}}))}
  },
  async 'plugins/npm/README.md'({space}) {
    fs.symlinkSync(path.join(ROOT, 'plugins'), space.path('plugins'))
    const manifest = JSON.stringify({name: '@acme/api', version: '2.1.0'})
    await serveNpm(space, [space.template({...TEMPLATE, 'package.json': manifest})])
  },
}

const pages = [
  'README.md',
  ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`),
  ...fs.readdirSync(path.join(ROOT, 'plugins')).map((name) => `plugins/${name}/README.md`),
].filter((page) => fs.existsSync(path.join(ROOT, page)) && commandsOf(page).length > 0)

test.skipIf(isWindows).each(pages)('the commands of %s run as written, in order', async (page) => {
  const space = workspace()
  const github = await serveGithub(space)
  const archive = await tarballOf(space.template(TEMPLATE))
  const checksum = `sha256:${hashOf('sha256', archive, 'hex')}`
  const hosts = await SCENES[page]?.({space, page, github, archive, checksum})
  const site = relayTo(github, (url) => url.replace(github.codeload.url, 'https://codeload.github.com'))
  await serveInternet(space, {
    'github.com': site,
    'api.github.com': site,
    'codeload.github.com': relayTo(github.codeload),
    ...hosts,
  })
  const bin = writeTree(path.join(space.root, 'bin'), {x402: {link: BIN}})
  const env = {...space.env, PATH: `${bin}:${space.env.PATH}`, npm_config_audit: 'false'}

  for (const command of commandsOf(page)) {
    const options = {cwd: space.cwd, env, stdio: ['ignore', 'pipe', 'pipe']}
    const {code, stderr} = await outcomeOf(spawn('sh', ['-c', command.replace('sha256:HEX', checksum)], options))
    expect(code, `${command}\n${stderr}`).toBe(0)
  }
})
