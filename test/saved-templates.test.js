import path from 'node:path'
import {expect, test} from 'vitest'
import {HEADER, readTree, workspace, writeTree} from './support/workspace.js'

test('a template is copied unrendered, saved, replaced whole, used and removed, and nothing is lost', async () => {
  const space = workspace()
  const run = (...args) => space.run([...args, '--json'])
  const files = {'x402.toml': HEADER, '{{project_name}}.txt.liquid': '{{ project_name }}'}
  await run('template:copy', space.template({...files, '.git/HEAD': 'theirs'}), 'mine')
  expect(space.tree('mine', [])).toEqual(files)

  await run('template:save', space.template({...files, 'old.txt': ''}), 'mine')
  const [taken, escaping] = await Promise.all([run('template:save', './mine'), run('template:save', './mine', '../up')])
  expect([taken.code, escaping.code]).toEqual([5, 2])
  const {json: saved} = await run('template:save', './mine', '--overwrite')
  expect([readTree(saved.path), readTree(saved.backup)]).toEqual([files, {...files, 'old.txt': ''}])

  await run('create', 'mine', 'app', '--no-git')
  expect(space.tree('app')).toEqual({'app.txt': 'app'})

  const [{json: removed}, outside] = await Promise.all([run('template:remove', 'mine'), run('template:remove', '..')])
  expect([readTree(removed.backup), readTree(path.dirname(saved.path)), outside.code]).toEqual([files, {}, 4])
})

test("a template in --templates-dir is chosen by its manifest's name and language", async () => {
  const space = workspace()
  for (const language of ['Rust', 'Go']) {
    writeTree(space.path('shelf', `${language}-v1`), {'x402.toml': `${HEADER}language = "${language}"`, out: language})
  }
  const create = (...args) =>
    space.run(['create', 'sample', 'app', '--templates-dir', 'shelf', '--json', '--no-git', ...args])
  const [ambiguous] = await Promise.all([create(), create('--language', 'go')])
  expect([ambiguous.code, ambiguous.json.error.fix]).toEqual([4, expect.stringContaining('Go-v1 (Go), Rust-v1 (Rust)')])
  expect(space.tree('app')).toEqual({out: 'Go'})
})
