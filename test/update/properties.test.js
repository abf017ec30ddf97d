import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import fc from 'fast-check'
import {expect, onTestFinished, test, vi} from 'vitest'
import {mergeText} from '../../src/project/merge/text.ts'
import {HEADER, readTree, ROOT, workspace, writeTree} from '../support/workspace.js'

const SEED = 402

const edit = fc.record({at: fc.nat(), removes: fc.nat(2), adds: fc.nat(2)})
const edits = fc.array(edit, {minLength: 1, maxLength: 3})
/** Source-like: mostly distinct lines, among blanks and braces that recur. */
const text = fc
  .array(fc.constantFrom('line', 'line', 'line', '', '}'), {minLength: 8, maxLength: 40, size: 'max'})
  .map((kinds) => kinds.map((kind, index) => (kind === 'line' ? `line ${index}\n` : `${kind}\n`)).join(''))

/** Each added line is unique, and starts with `who`. */
function applyEdits(original, changes, who) {
  const lines = original.match(/.*\n/g) ?? []
  changes.forEach(({at, removes, adds}, index) => {
    lines.splice(at % (lines.length + 1), removes, ...Array.from({length: adds}, (_, n) => `${who} ${index}.${n}\n`))
  })
  return lines.join('')
}

const fileChange = fc.record({
  name: fc.constantFrom('a', 'b', 'dir/c', 'dir/deep/d', 'e', 'e/f'),
  action: fc.oneof({weight: 4, arbitrary: edits}, fc.constant('delete')),
})
const treeChanges = fc.array(fileChange, {maxLength: 5, size: 'max'})

function changeTree(folder, changes, who) {
  changes.forEach(({name, action}, index) => {
    const files = readTree(folder)
    // A file and a folder cannot share a name.
    const obstacle = name === 'e/f' && 'e' in files ? 'e' : name
    fs.rmSync(path.join(folder, obstacle), {recursive: true, force: true})
    const old = typeof files[name] === 'string' ? files[name] : ''
    if (action !== 'delete') writeTree(folder, {[name]: applyEdits(old, action, `${who} ${index}`)})
  })
}

const linesBy = (who, folder) =>
  Object.entries(readTree(folder)).flatMap(([name, contents]) =>
    typeof contents === 'string'
      ? contents.split('\n').flatMap((line) => (line.startsWith(who) ? `${name}: ${line}` : []))
      : [],
  )

test('over random histories no line of the user is lost, an untouched project equals a fresh one, and a second update is idle', async () => {
  const space = workspace()
  for (const [name, value] of Object.entries(space.env)) vi.stubEnv(name, value)
  onTestFinished(() => vi.unstubAllEnvs())
  const {create, update} = await import(pathToFileURL(path.join(ROOT, 'dist/index.js')))
  const history = fc.array(fc.record({release: treeChanges, edits: treeChanges}), {minLength: 1, maxLength: 2})

  const property = fc.asyncProperty(text, history, fc.boolean(), async (first, steps, isLocal) => {
    const folder = space.template({
      'x402.toml': HEADER,
      keep: '{{ project_name }}',
      a: first,
      b: first,
      'dir/c': first,
      e: first,
    })
    const template = isLocal ? folder : pathToFileURL(folder).href
    const make = async (name) =>
      (await create({template, name: 'app', outputDir: `${folder}-${name}`, git: false, clock: new Date(0)})).path
    const publish = () => isLocal || space.commit(folder)
    publish()
    const untouched = await make('untouched')
    const edited = `${folder}-edited/app`
    fs.cpSync(untouched, edited, {recursive: true})

    for (const [round, {release, edits: own}] of steps.entries()) {
      changeTree(folder, release, `template ${round}`)
      // Git keeps no empty folder, and the record only files.
      for (const empty of ['dir/deep', 'dir', 'e'])
        if (readTree(folder)[empty]?.directory) fs.rmdirSync(path.join(folder, empty))
      publish()
      changeTree(edited, own, `user ${round}`)
      const written = linesBy('user', edited)
      await update({path: edited})
      expect(linesBy('user', edited)).toEqual(expect.arrayContaining(written))
      expect((await update({path: untouched})).conflicts).toEqual([])
    }
    expect(readTree(untouched, [])).toEqual(readTree(await make('fresh'), []))
    const before = readTree(edited, [])
    expect([(await update({path: edited})).changed, readTree(edited, [])]).toEqual([[], before])
  })
  await fc.assert(property, {seed: SEED, numRuns: Number(process.env.PROPERTY_RUNS ?? 12), endOnFailure: true})
}, 600_000)

test('text merges agree with git merge-file', () => {
  const {cwd, env} = workspace()
  const counts = {merges: 0, cleanInGit: 0, conflictOnlyHere: 0, conflictOnlyInGit: 0, cleanButDifferent: 0}
  const samples = fc.sample(fc.tuple(text, edits, edits), {
    seed: SEED,
    numRuns: Number(process.env.MERGE_SAMPLES ?? 200),
  })
  for (const [base, mine, others] of samples) {
    const [ours, theirs] = [applyEdits(base, mine, 'user'), applyEdits(base, others, 'template')]
    writeTree(cwd, {ours, base, theirs})
    const git = spawnSync('git', ['merge-file', '-p', 'ours', 'base', 'theirs'], {cwd, env, encoding: 'utf8'})
    const merged = mergeText(ours, base, theirs)
    for (const line of ours.match(/^user.*/gm) ?? []) expect(merged.text).toContain(line)
    counts.merges++
    if (git.status === 0) counts.cleanInGit++
    if (git.status === 0 && merged.hasConflict) counts.conflictOnlyHere++
    if (git.status > 0 && !merged.hasConflict) counts.conflictOnlyInGit++
    if (git.status === 0 && !merged.hasConflict && git.stdout !== merged.text) counts.cleanButDifferent++
  }
  if (process.env.MERGE_SAMPLES) console.log(counts)
  expect(counts.conflictOnlyHere + counts.cleanButDifferent).toBeLessThan(counts.cleanInGit * 0.05)
})
