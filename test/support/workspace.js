import {execFileSync, spawn} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {onTestFinished} from 'vitest'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const BIN = path.join(ROOT, 'bin/run.js')
export const isWindows = process.platform === 'win32'

/** A valid `[template]` section, to which a test adds what it is about. */
export const HEADER = `[template]
name = "Sample"
description = "A template for tests"
version = "1.0.0"
authors = ["Tests"]
repository = "https://example.com/sample"
`

/** Writes `{path: text | Buffer | {contents, mode} | {link} | {directory: true}}` under `folder`. */
export function writeTree(folder, tree) {
  fs.mkdirSync(folder, {recursive: true})
  for (const [name, entry] of Object.entries(tree)) {
    const file = path.join(folder, name)
    fs.mkdirSync(entry.directory ? file : path.dirname(file), {recursive: true})
    if (typeof entry === 'string' || Buffer.isBuffer(entry)) fs.writeFileSync(file, entry)
    else if (entry.link) fs.symlinkSync(entry.link, file)
    else if (!entry.directory) {
      fs.writeFileSync(file, entry.contents)
      fs.chmodSync(file, entry.mode)
    }
  }
  return folder
}

/** The inverse of `writeTree` for text, links and empty folders. Leaves out the names in `skip`, at the top. */
export function readTree(folder, skip = ['.git', '.x402.json'], prefix = '') {
  const tree = {}
  for (const entry of fs.readdirSync(folder, {withFileTypes: true})) {
    const [file, name] = [path.join(folder, entry.name), prefix + entry.name]
    if (skip.includes(name)) continue
    if (entry.isSymbolicLink()) tree[name] = {link: fs.readlinkSync(file)}
    else if (entry.isFile()) tree[name] = fs.readFileSync(file, 'utf8')
    else if (fs.readdirSync(file).length === 0) tree[name] = {directory: true}
    else Object.assign(tree, readTree(file, skip, `${name}/`))
  }
  return tree
}

/** Resolves to a child's `{code, stdout, stderr, json}`; `json` parses stdout when it is read. */
export function outcomeOf(child) {
  const output = {stdout: '', stderr: ''}
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      const outcome = {code, signal, ...output}
      resolve(Object.defineProperty(outcome, 'json', {get: () => JSON.parse(output.stdout)}))
    })
  })
}

function isolatedEnvironment(home, temporary) {
  const inherited = ['PATH', 'PATHEXT', 'SystemRoot', 'COMSPEC'].filter((name) => process.env[name])
  return {
    ...Object.fromEntries(inherited.map((name) => [name, process.env[name]])),
    HOME: home,
    USERPROFILE: home,
    TMPDIR: temporary,
    TEMP: temporary,
    LANG: 'C.UTF-8',
    USER: 'tester',
    SHELL: '/bin/sh',
    GIT_CONFIG_NOSYSTEM: '1',
    X402_CACHE_DIR: path.join(home, 'cache'),
    // Shared by all tests, which would otherwise each compile the bundle from scratch.
    X402_CODE_CACHE_DIR: path.join(ROOT, 'node_modules/.cache/x402-code'),
    X402_CONFIG_DIR: path.join(home, 'config'),
    // A closed port on loopback, so that no test can reach for the real GitHub.
    X402_GITHUB_API_URL: 'http://127.0.0.1:1',
    X402_DATA_DIR: path.join(home, 'data'),
  }
}

/** A scratch machine for one test: its own home, an empty working folder `cwd`, and the built binary. */
export function workspace(whenDone = onTestFinished) {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'x402-test-')))
  whenDone(() => fs.rmSync(root, {recursive: true, force: true, maxRetries: 3}))
  const home = writeTree(path.join(root, 'home'), {
    '.gitconfig': '[user]\nname = Test Author\nemail = author@example.com\n[init]\ndefaultBranch = main\n',
  })
  const cwd = writeTree(path.join(root, 'work'), {})
  const temporary = writeTree(path.join(root, 'tmp'), {})
  const env = isolatedEnvironment(home, temporary)
  let templates = 0

  const space = {
    root,
    home,
    cwd,
    temporary,
    env,
    /** An absolute path under the working folder. */
    path: (...parts) => path.join(cwd, ...parts),
    read: (...parts) => fs.readFileSync(space.path(...parts), 'utf8'),
    tree: (folder = '.', skip) => readTree(space.path(folder), skip),
    write: (tree) => writeTree(cwd, tree),
    config: (text) => writeTree(env.X402_CONFIG_DIR, {'config.toml': text}),
    /** Writes a template outside the working folder and returns its path. */
    template: (tree) => writeTree(path.join(root, `template-${++templates}`), tree),
    git: (folder, ...args) => execFileSync('git', args, {cwd: folder, env, encoding: 'utf8', stdio: 'pipe'}).trim(),
    /** Commits all that is in `folder`, starting a repository if need be, and returns the commit. */
    commit(folder) {
      space.git(folder, 'init', '-q')
      space.git(folder, 'add', '-A')
      space.git(folder, 'commit', '-q', '--allow-empty', '-m', 'Change')
      return space.git(folder, 'rev-parse', 'HEAD')
    },
    start: (args, options = {}) =>
      spawn(process.execPath, [options.bin ?? BIN, ...args], {
        cwd: options.cwd ?? cwd,
        env: {...env, ...options.env},
        stdio: ['ignore', 'pipe', 'pipe'],
      }),
    run: (args, options) => outcomeOf(space.start(args, options)),
    /** `x402 create TEMPLATE app --json --no-git`, for a template given as a tree. */
    create: (tree, args = [], options) =>
      space.run(['create', space.template(tree), 'app', '--json', '--no-git', ...args], options),
  }
  return space
}
