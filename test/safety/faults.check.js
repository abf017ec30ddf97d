import fs from 'node:fs'
import {isDeepStrictEqual} from 'node:util'
import {describe, expect, test} from 'vitest'
import {readTree} from '../support/workspace.js'
import {leftoversIn, snapshot, sweep, useFaults, visibleIn} from './support/faults.js'
import {stage} from './support/scenes.js'

const run = useFaults()

const each = (fault, operations) => operations.map((operation) => ({...operation, fault}))
const needsRoom = ({effect}) => effect === 'needs room'
const isInTarget = ({file}) => file.startsWith('/work/')
const isRename = ({name}) => name === 'rename'
const isCommit = (operation) => isRename(operation) && /(idle\.json|\/app)$/.test(operation.file)
/** After that, a run only deletes its own scratch, which the sweeps of every operation cover. */
const untilWhole = (operations) => operations.slice(0, operations.findLastIndex(isRename) + 3)

/** Watches one run of a scene with no fault, for its operations and for what "complete" is. */
async function rehearse(name, {fails, reads} = {}) {
  const scene = await stage(name, {fails})
  const space = scene.fresh()
  const before = snapshot(space.cwd)
  const {code, stderr, operations} = await run(space, scene.args, {reads})
  expect([code, leftoversIn(space)], stderr).toEqual([fails ? 1 : 0, []])
  const after = snapshot(space.cwd)
  expect(isDeepStrictEqual(before, after)).toBe(fails === true)
  if (!fails) return {...scene, operations, before, complete: after}
  const other = scene.fresh()
  await other.run(scene.args.map((it) => it.replace('--allow-commands', '--skip-commands')))
  return {...scene, operations, before, complete: snapshot(other.cwd)}
}

function stateOf({before, complete}, space) {
  const now = visibleIn(space.cwd)
  return isDeepStrictEqual(now, before) ? 'as it was' : isDeepStrictEqual(now, complete) ? 'complete' : 'half written'
}

/** A whole folder stays as it is, a half-written one goes back, and no scratch is left. */
async function expectRecovery(scene, space) {
  const state = stateOf(scene, space)
  const {json, stderr} = await space.run(scene.next)
  expect(json.error.code, stderr).toMatch(/^(invalid-answer|target-exists|template-not-found)$/)
  const wasUndone = stderr.includes('have been undone')
  expect(stateOf(scene, space)).toBe(wasUndone || state === 'half written' ? 'as it was' : state)
  expect([leftoversIn(space), stderr.includes('were moved to')]).toEqual([[], false])
}

/** Injects one fault, and holds the outcome to what is promised for its kind. */
async function checkFault(scene, {fault, at, effect}) {
  const space = scene.fresh()
  const {code, stdout, stderr, operations} = await run(space, scene.args, {fault, at, reads: effect === 'reads'})
  const state = stateOf(scene, space)
  if (fault === 'SIGKILL' || fault === 'LOCKED') {
    if (scene.args.includes('create') && !scene.args.includes('--init')) expect(state).not.toBe('half written')
    if (fault === 'LOCKED' && state === 'half written') expect(stderr).toContain('could not be put back')
    return expectRecovery(scene, space)
  }
  expect([0, fault.startsWith('SIG') ? 130 : 5], stdout + stderr).toContain(code)
  expect(state, stderr).toBe(code === 0 ? 'complete' : 'as it was')
  if (leftoversIn(space).length === 0) return
  // Only if the clearing up itself met the fault.
  expect(operations.find(({isHit}) => isHit).at, 'scratch was left').toBeGreaterThan(
    scene.operations.findLast(isCommit).at,
  )
  await expectRecovery(scene, space)
}

async function sweepScene(scene, cases, task) {
  await task.annotate(`${cases.length} faults in ${scene.operations.length} operations`)
  await sweep(cases, (it) => checkFault(scene, it))
}

describe.each(['a new folder', '--init --overwrite', 'update'])('%s', (name) => {
  test.for(['EACCES', 'SIGINT', 'SIGKILL'])('%s at each operation', async (fault, task) => {
    const scene = await rehearse(name)
    await sweepScene(scene, each(fault, scene.operations.filter(isInTarget)), task)
  })

  test('a full disk at each operation, which stays full', async (task) => {
    const scene = await rehearse(name)
    // Most file systems rename and delete on a full disk. Where those fail, it is for a moment; see LOCKED for longer.
    const others = scene.operations.filter((it) => isInTarget(it) && !needsRoom(it))
    await sweepScene(scene, [...each('FULL', scene.operations.filter(needsRoom)), ...each('ENOSPC', others)], task)
  })

  test('a folder that stays locked from each rename on, SIGTERM and SIGHUP', async (task) => {
    const scene = await rehearse(name)
    const renames = scene.operations.filter(isRename)
    const turningPoints = [scene.operations[0], renames[renames.length >> 1]]
    const cases = [
      ...each('LOCKED', renames),
      ...['SIGTERM', 'SIGHUP'].flatMap((signal) => each(signal, turningPoints)),
    ]
    await sweepScene(scene, cases, task)
  })
})

test('--init --overwrite: no permission at each look that the writer takes under its lock', async (task) => {
  const scene = await rehearse('--init --overwrite', {reads: true})
  const locked = scene.operations.slice(scene.operations.find(isRename).at, scene.operations.find(isCommit).at)
  await sweepScene(
    scene,
    each(
      'EACCES',
      locked.filter(({effect}) => effect === 'reads'),
    ),
    task,
  )
})

test.for(['a new folder', '--init --overwrite'])('%s: a kill at each step of a rollback', async (name, task) => {
  const scene = await rehearse(name, {fails: true})
  const rollback = scene.operations.slice(scene.operations.find(isCommit).at)
  // So a disk that has filled up cannot stop it.
  expect(rollback.filter(needsRoom)).toEqual([])
  await sweepScene(scene, each('SIGKILL', untilWhole(rollback)), task)
})

test('a kill at each step of a recovery', async (task) => {
  const scene = await rehearse('update')
  const halfWritten = async () => {
    const space = scene.fresh()
    await run(space, scene.args, {fault: 'SIGKILL', at: scene.operations.findLast(isCommit).at})
    return space
  }
  const {operations} = await run(await halfWritten(), scene.next)
  expect(operations.filter(needsRoom)).toEqual([])
  const steps = untilWhole(operations)
  await task.annotate(`${steps.length} faults`)
  await sweep(each('SIGKILL', steps), async ({fault, at}) => {
    const space = await halfWritten()
    await run(space, scene.next, {fault, at})
    await expectRecovery(scene, space)
    expect(stateOf(scene, space)).toBe('as it was')
  })
})

test('a saved template is the old one or the new one, whatever meets its replacing', async (task) => {
  const scene = await rehearse('template:save --overwrite')
  const renames = scene.operations.filter(isRename)
  const cases = [
    ...each('FULL', scene.operations.filter(needsRoom)),
    ...each('EACCES', renames),
    ...each('SIGKILL', renames),
  ]
  await sweepScene(scene, cases, task)
})

test('after a kill, git sees no scratch, a dry run refuses, and the next update needs no --force', async () => {
  const scene = await rehearse('update')
  const [space, twin] = [scene.fresh(), scene.fresh()]
  for (const it of [space, twin]) it.commit(it.path('app'))
  const {at} = (await run(twin, scene.args)).operations.findLast(({file}) => file.endsWith('/app/.x402.json'))
  await run(space, scene.args, {fault: 'SIGKILL', at})
  const status = space.git(space.path('app'), 'status', '--porcelain')
  expect([status.includes('D .x402.json'), status.includes('.x402-')]).toEqual([true, false])

  const left = snapshot(space.cwd)
  for (const flag of ['--dry-run', '--check']) {
    const {code, json} = await space.run(['update', 'app', '--json', flag])
    expect([code, json.error.code]).toEqual([5, 'target-unfinished'])
  }
  expect(snapshot(space.cwd)).toEqual(left)
  expect((await space.run(scene.args)).json.warnings).toEqual([expect.stringContaining('have been undone')])
  expect(space.tree('app', ['.git'])).toEqual(twin.tree('app', ['.git']))
  expect(space.read('app/merged.txt')).toBe('port 2\n\none\ntwo\n\nend\nmine\n')
})

test.for(['the data folder', 'the project, if the data folder is unusable'])(
  'what the user does between a kill and the next run is kept in %s',
  async (place) => {
    const scene = await rehearse('--init --overwrite')
    const space = scene.fresh()
    await run(space, scene.args, {fault: 'SIGKILL', at: scene.operations.findLast(isCommit).at})
    space.write({'replaced.txt': 'edited', 'logs/today': 'added', 'notes.txt': 'unrelated'})
    fs.rmSync(space.path('src'), {recursive: true})
    const env = place === 'the data folder' ? {} : {X402_DATA_DIR: `${space.home}/.gitconfig/data`}

    const [, rescued] = /moved to (.*): /.exec((await space.run(scene.next, {env})).stderr)
    expect(readTree(rescued)).toEqual({'replaced.txt': 'edited', 'logs/today': 'added'})
    expect(rescued.startsWith(space.cwd)).toBe(place !== 'the data folder')
    fs.rmSync(rescued, {recursive: true})
    expect(space.tree('.', [])).toEqual({'replaced.txt': 'mine', 'notes.txt': 'unrelated'})
  },
)

test("a dead owner's process id may be in use again, and one on another machine is waited for a day", async () => {
  const scene = await rehearse('--init --overwrite')
  const killedAs = async (pattern, replacement) => {
    const space = scene.fresh()
    await run(space, scene.args, {fault: 'SIGKILL', at: scene.operations.findLast(isCommit).at})
    const mark = fs.readdirSync(space.path('.x402-journal')).find((name) => name.startsWith('owner-'))
    fs.renameSync(space.path('.x402-journal', mark), space.path('.x402-journal', mark.replace(pattern, replacement)))
    return space
  }
  await expectRecovery(scene, await killedAs(/-\d+-(?=\w+$)/, `-${process.pid}-`))

  const space = await killedAs('owner-', 'owner-other')
  expect((await space.run(scene.next)).json.error.code).toBe('target-busy')
  fs.utimesSync(space.path('.x402-journal'), 0, Date.now() / 1000 - 25 * 3600)
  await expectRecovery(scene, space)
})
