import {spawn} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect} from 'vitest'
import {outcomeOf, ROOT, workspace, writeTree} from '../support/workspace.js'

/** Keeps npm on loopback: the registry is a closed port until a test names its own. */
const LOCAL_NPM = {
  npm_config_registry: 'http://127.0.0.1:1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
  npm_config_fetch_retries: '0',
}

export const pluginFolder = (name) => path.join(ROOT, 'plugins', name)

/** A workspace that lasts until its `remove()`, so that a file installs once. */
export function lastingWorkspace() {
  let remove
  const space = workspace((cleanUp) => (remove = cleanUp))
  return Object.assign(space, {remove})
}

/** A fresh workspace that has the plugins of `host`. */
export function workspaceWith(host, env) {
  const space = workspace()
  Object.assign(space.env, {X402_DATA_DIR: host.env.X402_DATA_DIR}, env)
  return space
}

/** Runs `npm pack` on a folder and returns the tarball's path. */
export async function pack(space, folder) {
  const npm = path.join(ROOT, 'node_modules/npm/bin/npm-cli.js')
  const args = [npm, 'pack', folder, '--silent']
  const packed = await outcomeOf(spawn(process.execPath, args, {cwd: space.root, env: {...space.env, ...LOCAL_NPM}}))
  expect(packed).toMatchObject({code: 0})
  return path.join(space.root, packed.stdout.trim())
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

/** Runs `x402 plugins:COMMAND --json`, which must succeed, print one JSON document and leave no process behind. */
export async function manage(space, command, args, env) {
  const [spy, pids] = ['spy.cjs', 'pids'].map((name) => path.join(space.root, name))
  writeTree(space.root, {
    'spy.cjs': `require('fs').appendFileSync(${JSON.stringify(pids)}, process.pid + ' ')`,
    pids: '',
  })
  const outcome = await space.run([`plugins:${command}`, ...args, '--json'], {
    env: {...LOCAL_NPM, NODE_OPTIONS: `--require ${JSON.stringify(spy)}`, ...env},
  })
  expect(outcome).toMatchObject({code: 0})
  expect(outcome.json).toBeTypeOf('object')
  expect(fs.readFileSync(pids, 'utf8').trim().split(' ').map(Number).filter(isAlive)).toEqual([])
  return outcome
}

export async function installedNames(space) {
  const {json} = await space.run(['plugins', '--json'])
  return json
    .filter(({type}) => type === 'user' || type === 'link')
    .map(({name}) => name)
    .sort()
}
