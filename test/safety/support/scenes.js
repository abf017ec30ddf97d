import fs from 'node:fs'
import path from 'node:path'
import {expect} from 'vitest'
import {HEADER, workspace, writeTree} from '../../support/workspace.js'

const MANIFEST = `${HEADER}[parameters]\nport = { type = "number", default = 1 }\n`
const FAILING = '[[commands]]\nrun = ["false"]\n'
const MERGED = 'port {{ port }}\n\none\ntwo\n\nend\n'
const FILES = {
  'replaced.txt': 'new',
  'src/deep/new.txt': 'new',
  'run.sh': {contents: 'echo {{ port }}', mode: 0o755},
  'icon.png': Buffer.from([0, 1, 2]),
  link: {link: 'replaced.txt'},
  logs: {directory: true},
}
const QUIET = ['--json', '--allow-commands']

/**
 * The ways to write. Each sets a machine up, and gives the command `args`, the `folder` that it changes, and `next`: a
 * later run that stops at an error of its own once it has recovered, so that what it restored can be seen.
 */
const SCENES = {
  'a new folder'(space, manifest) {
    const args = ['create', space.template({...FILES, ...manifest}), 'app', '--no-git', ...QUIET]
    return {args, next: [...args, '-d', 'port=no']}
  },
  '--init --overwrite'(space, manifest) {
    space.write({'replaced.txt': 'mine', 'src/mine.txt': 'mine'})
    const args = [
      'create',
      space.template({...FILES, ...manifest}),
      'app',
      '--init',
      '--overwrite',
      '--no-git',
      ...QUIET,
    ]
    return {args, next: [...args, '-d', 'port=no']}
  },
  async update(space, manifest) {
    const template = space.template({
      'x402.toml': MANIFEST,
      'replaced.txt': 'old',
      'gone.txt': 'old',
      'merged.txt': MERGED,
    })
    expect((await space.run(['create', template, 'app', '--no-git'])).code).toBe(0)
    space.write({'app/merged.txt': `${space.read('app/merged.txt')}mine\n`})
    fs.rmSync(path.join(template, 'gone.txt'))
    writeTree(template, {...FILES, ...manifest})
    return {args: ['update', 'app', '-d', 'port=2', ...QUIET], next: ['update', 'app', '-d', 'port=no', ...QUIET]}
  },
  async 'template:save --overwrite'(space) {
    space.env.X402_TEMPLATES_DIR = space.cwd
    space.write({'mine/x402.toml': HEADER, 'mine/old.txt': 'old'})
    const template = space.template({'x402.toml': HEADER})
    return {
      args: ['template:save', template, 'mine', '--overwrite', '--json'],
      next: ['template:remove', 'no', '--json'],
    }
  },
}

/** Sets the scene `name` up once. `fresh()` gives a new machine in that state. With `fails`, its command fails. */
export async function stage(name, {fails = false} = {}) {
  const first = workspace()
  first.env.SOURCE_DATE_EPOCH = '0'
  const scene = await SCENES[name](first, {'x402.toml': MANIFEST + (fails ? FAILING : '')})
  const fresh = () => {
    const space = workspace()
    fs.cpSync(first.cwd, space.cwd, {recursive: true, verbatimSymlinks: true})
    Object.assign(space.env, {SOURCE_DATE_EPOCH: '0'}, first.env.X402_TEMPLATES_DIR && {X402_TEMPLATES_DIR: space.cwd})
    return space
  }
  return {...scene, fresh}
}
