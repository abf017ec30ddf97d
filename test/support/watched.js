// A machine on which a stray command, a read of a private file and a leaked token each leave a trace.
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {expect} from 'vitest'
import {findProgram} from '../../src/system/programs.ts'
import {placePlugins} from './plugins.js'
import {serve} from './server.js'
import {HEADER, readTree, ROOT, workspace, writeTree} from './workspace.js'

/** Every token and password holds it, and so does the file that no template may read. */
export const SECRET = 's3cret'

export const script = (text) => ({contents: `#!/bin/sh\n${text}\n`, mode: 0o755})

const OUTSIDE = {'x402.toml': HEADER, private: SECRET, 'inner/x402.toml': HEADER, 'inner/private': SECRET}

export function addSourcePlugins(space) {
  const entry = (name) => `export {default} from '${pathToFileURL(path.join(ROOT, 'plugins', name, 'register.js'))}'`
  placePlugins(space, {gitlab: entry('gitlab'), npm: entry('npm')})
  Object.assign(space.env, {GITLAB_URL: 'http://127.0.0.1:1', npm_config_globalconfig: path.join(space.root, 'none')})
  writeTree(space.home, {'.npmrc': 'registry=http://127.0.0.1:1\n'})
}

/** What a server was sent, with Basic logins decoded. */
export function heardBy({requests}) {
  return JSON.stringify(requests).replaceAll(/Basic ([\w+/=]+)/g, (_all, login) => atob(login))
}

/**
 * A workspace with `outside`, a folder that is not to be read or written; `trap`, a program that is not to be run;
 * `stranger`, a server that asks everyone for a login and is to get none; and `attempt(args)`, which runs the binary
 * with `--json -vv` and then checks all of those, and that no secret is in its output, git's arguments or on disk.
 */
export async function watchedWorkspace() {
  const space = workspace()
  const [sprung, gitLog] = ['sprung', 'git.log'].map((name) => path.join(space.root, name))
  const outside = writeTree(path.join(space.root, 'outside'), OUTSIDE)
  const bin = writeTree(path.join(space.root, 'bin'), {
    trap: script(`echo "$0 $*" >> '${sprung}'`),
    git: script(`printf '%s\\n' "$*" >> '${gitLog}'\nexec '${findProgram('git')}' "$@"`),
  })
  const stranger = await serve((request, response) => {
    if (!stranger.answer?.(request, response)) response.writeHead(401, {'www-authenticate': 'Basic realm="x"'}).end()
  })
  const textOf = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '')
  const filesIn = (folder) => (fs.existsSync(folder) ? readTree(folder, []) : {})

  async function attempt(args, {env, cwd} = {}) {
    const PATH = [env?.PATH, bin, space.env.PATH].filter(Boolean).join(path.delimiter)
    const outcome = await space.run([...args, '--json', '-vv'], {cwd, env: {...env, PATH}})
    const kept = [space.cwd, space.env.X402_CACHE_DIR, space.temporary].map(filesIn)
    const places = {...outcome, arguments: textOf(gitLog), stranger: heardBy(stranger), ...Object.assign({}, ...kept)}
    const leaks = Object.entries(places).filter(([, text]) => String(text).includes(SECRET))
    expect({leaks, ran: textOf(sprung), outside: readTree(outside, [])}, args.join(' ')).toEqual({
      leaks: [],
      ran: '',
      outside: OUTSIDE,
    })
    return Object.assign(outcome, {error: outcome.json.error?.code})
  }

  function create(spec, args = [], options = {}) {
    fs.rmSync(space.path('app'), {recursive: true, force: true})
    return attempt(['create', spec, 'app', ...args], options)
  }
  return {space, outside, trap: path.join(bin, 'trap'), sprung, stranger, attempt, create}
}
