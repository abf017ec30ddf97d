import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {expect, test} from 'vitest'
import {stageFiles} from '../../src/project/staging.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {guardPlan} from '../../src/template/guard.ts'
import {isWindows, readTree, workspace, writeTree} from '../support/workspace.js'

const joined = (names, maxLength) =>
  fc.array(fc.constantFrom(...names), {minLength: 1, maxLength}).map((parts) => parts.join('/'))

// Few names, so that links often lead through each other.
const NAMES = ['a', 'a', 'b', 'A', 'a\\b', 'l', 'm']
const HOSTILE = ['..', '..', '.', '', '.git', '.GIT', '..\\a', 'C:']

function plans(outside) {
  const place = fc.oneof({weight: 12, arbitrary: joined(NAMES, 2)}, joined([...NAMES, ...HOSTILE], 3))
  const climb = fc.tuple(joined(NAMES, 1), fc.nat(2)).map(([name, ups]) => name + '/..'.repeat(ups))
  const target = fc.oneof(climb, climb, joined([...NAMES, ...HOSTILE], 3), fc.constantFrom('..', '.', outside))
  const [file, folder] = [{contents: fc.constant('planned')}, {directory: fc.constant(true)}]
  const entry = fc.oneof(...[file, folder, {link: target}, {link: target}].map((it) => fc.record({path: place, ...it})))
  return fc.array(entry, {minLength: 1, maxLength: 4})
}

/** Where the system itself says that a link leads, once a file is written through one that dangles. */
function follow(link) {
  try {
    if (!fs.existsSync(link)) fs.writeFileSync(link, 'through a link')
    return fs.realpathSync.native(link)
  } catch {
    return undefined
  }
}

test.skipIf(isWindows)('a guarded plan stays in its folder and out of .git, even through its links', async () => {
  const {cwd} = workspace()
  // Deep enough that a plan which did get out would still be in the scratch folder.
  const parent = writeTree(path.join(cwd, 'up/'.repeat(12)), {neighbour: 'theirs'})
  const project = path.join(parent, 'project')
  const seen = {refused: 0, written: 0, followed: 0}
  const property = fc.asyncProperty(plans(parent), async (files) => {
    let plan
    try {
      plan = guardPlan({files}, DEFAULT_LIMITS, () => {})
    } catch (error) {
      seen.refused++
      return void expect(error.code).toMatch(/^(unsafe|duplicate)-path$/)
    }
    fs.rmSync(project, {recursive: true, force: true})
    await stageFiles(writeTree(project, {}), plan.files, new AbortController().signal)
    seen.written++
    for (const [name, entry] of Object.entries(readTree(project, []))) {
      const real = entry.link === undefined ? path.join(project, name) : follow(path.join(project, name))
      if (real === undefined) continue
      if (entry.link !== undefined) seen.followed++
      expect(`${real}/`.startsWith(`${project}/`), `${name} is at ${real}`).toBe(true)
      expect(real.slice(project.length)).not.toMatch(/\/\.git(\/|$)/i)
    }
    expect(fs.readdirSync(parent).sort()).toEqual(['neighbour', 'project'])
  })
  const throughBackslash = [
    {path: 'a\\b', directory: true},
    {path: 'l', link: 'a\\b/../..'},
  ]
  const throughLink = [
    {path: 'a/b', link: '..'},
    {path: 'l', link: 'a/b/..'},
  ]
  await fc.assert(property, {seed: 402, numRuns: 300, examples: [[throughBackslash], [throughLink]]})
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(25)
})
