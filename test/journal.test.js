import {spawn} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {BIN, HEADER, isWindows, outcomeOf, workspace, writeTree} from './support/workspace.js'

test('a run that is killed among its renames is undone by the next', async () => {
  const space = workspace()
  const mine = {'a.txt': 'mine', 'z.txt': 'mine'}
  space.write(mine)
  const template = space.template({'x402.toml': HEADER, 'a.txt': 'new', 'src/b.txt': 'new', 'z.txt': 'new'})
  const args = ['create', template, 'app', '--init', '--no-git', '--json']
  // Only picks the moment, on any system: test/safety/faults.check.js tries every one, from outside the process.
  const killer = `const fs = require('fs'), {renameSync} = fs
    fs.renameSync = (from, to) => (to.endsWith('z.txt') ? process.kill(process.pid, 'SIGKILL') : renameSync(from, to))`
  writeTree(space.root, {'killer.cjs': killer})
  const preloaded = ['--require', path.join(space.root, 'killer.cjs'), BIN, ...args, '--overwrite']
  await outcomeOf(spawn(process.execPath, preloaded, {cwd: space.cwd, env: space.env}))
  expect(space.tree('.', ['.x402-journal', '.x402.json'])).toEqual({'a.txt': 'new', 'src/b.txt': 'new'})

  const {json, stderr} = await space.run(args)
  expect([json.error.code, stderr]).toEqual(['files-exist', expect.stringContaining('have been undone')])
  expect(space.tree('.', [])).toEqual(mine)
})

const replacing = (...paths) => JSON.stringify(paths.map((name) => ({path: name, replaces: true})))
const STRANGERS = {
  'a path above the project': {'moves.json': replacing('../outside/file'), 'old/0': 'theirs'},
  'a path in .git': {'moves.json': replacing('.git/config'), 'old/0': 'theirs'},
  "a path through the project's link": {'moves.json': replacing('out/file'), 'old/0': 'theirs'},
  'a path through a link that it restores first': {
    'moves.json': replacing('src', 'src/file'),
    'old/0': {link: '../outside'},
    'old/1': 'theirs',
    'new/src': {directory: true},
  },
  'a folder that holds a repository': {'moves.json': '[{"path": "vendor"}]', 'old/0': ''},
  'backups that are a link': {'moves.json': replacing('taken'), old: {link: '../../outside'}},
  'moves that are a link': {'moves.json': {link: '../../outside/moves.json'}, 'old/0': 'theirs'},
  'moves that are no list': {'moves.json': '{"length": 1}', 'old/0': 'theirs'},
}

test.skipIf(isWindows).for(Object.keys(STRANGERS))(
  'a journal that came with a clone is refused for %s',
  async (name) => {
    const space = workspace()
    space.write({
      'outside/file': 'mine',
      'outside/0': 'mine',
      'outside/moves.json': replacing('taken'),
      'app/.git/config': 'mine',
      'app/vendor/.git/config': 'mine',
      'app/src/file': 'mine',
      'app/out': {link: '../outside'},
    })
    const journal = writeTree(space.path('app/.x402-journal'), STRANGERS[name])
    const before = space.tree('.', ['app/.x402-journal'])
    const {code, json} = await space.run(['update', 'app', '--json'])
    expect([code, json.error.code]).toEqual([5, 'journal-damaged'])
    expect(space.tree('.', ['app/.x402-journal'])).toEqual(before)
    expect(fs.existsSync(path.join(journal, 'moves.json'))).toBe(true)
  },
)
