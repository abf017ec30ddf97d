import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {afterAll, beforeAll, beforeEach, expect} from 'vitest'

const EFFECTS = ['reads', 'changes', 'needs room']

/** Compiles faults.c for the tests of one file, and gives the function that runs the binary under it. */
export function useFaults() {
  let folder
  let runs = 0
  beforeEach(({skip}) => skip(process.platform !== 'linux', 'Faults are injected with LD_PRELOAD, which needs Linux.'))
  beforeAll(() => {
    if (process.platform !== 'linux') return
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-faults-'))
    const source = fileURLToPath(new URL('faults.c', import.meta.url))
    execFileSync('cc', ['-std=gnu11', '-shared', '-fPIC', '-o', path.join(folder, 'faults.so'), source, '-ldl'])
  })
  afterAll(() => folder && fs.rmSync(folder, {recursive: true}))

  /**
   * Runs `args` with `fault` (see faults.c; a signal by its name) at operation `at` under `root`, and checks that it
   * fired. With no fault it only watches. Adds `operations` to the outcome.
   */
  return async (space, args, {fault, at = 0, reads, root = space.root, env} = {}) => {
    const log = path.join(folder, `${++runs}.log`)
    const settings = {
      LD_PRELOAD: path.join(folder, 'faults.so'),
      UV_USE_IO_URING: '0',
      FAULT: String(os.constants.signals[fault] ?? fault),
      FAULT_AT: String(at),
      FAULT_LOG: log,
      FAULT_ROOT: root,
      FAULT_PARENT: String(process.pid),
      ...(reads && {FAULT_READS: '1'}),
    }
    const outcome = await space.run(args, {env: {...env, ...settings}})
    const lines = fs.readFileSync(log, 'utf8').split('\n').slice(0, -1)
    const operations = lines.map((line, index) => {
      const [hit, effect, name, file] = line.split('\t')
      return {at: index + 1, isHit: hit !== '', effect: EFFECTS[effect], name, file}
    })
    if (fault)
      expect(
        operations.some(({isHit}) => isHit),
        `${fault} at ${at} fired`,
      ).toBe(true)
    if (fault === 'SIGKILL') expect(outcome.signal).toBe(fault)
    return Object.assign(outcome, {operations})
  }
}

/** Calls `check` for every case, two at a time, and fails with all that failed. */
export async function sweep(cases, check) {
  expect(cases.length).toBeGreaterThan(0)
  const [queue, failures] = [[...cases], []]
  const work = async () => {
    for (let next; (next = queue.shift());) {
      const {fault, at, name, file} = next
      await check(next).catch((error) => failures.push(`${fault} at ${at} (${name} ${file}): ${error.message}`))
    }
  }
  await Promise.all([work(), work()])
  expect(failures.join('\n')).toBe('')
}

/** Every entry under `folder` with its mode and its bytes or target. */
export function snapshot(folder) {
  const entries = {}
  const visit = (relative) => {
    for (const name of fs.readdirSync(path.join(folder, relative)).sort()) {
      const [key, file] = [relative + name, path.join(folder, relative, name)]
      const stats = fs.lstatSync(file)
      const contents = stats.isFile()
        ? fs.readFileSync(file, 'latin1')
        : stats.isDirectory()
          ? ''
          : fs.readlinkSync(file)
      entries[key] = `${stats.mode.toString(8)} ${contents}`
      if (stats.isDirectory()) visit(`${key}/`)
    }
  }
  if (fs.existsSync(folder)) visit('')
  return entries
}

const LEFTOVER = /\.x402-(journal|staging)|x402-run-|part-|reader-/

/** The scratch files and folders anywhere on the machine of `space`. */
export const leftoversIn = (space) => Object.keys(snapshot(space.root)).filter((name) => LEFTOVER.test(name))

/** The snapshot of `folder` without the writer's own scratch. */
export const visibleIn = (folder) =>
  Object.fromEntries(Object.entries(snapshot(folder)).filter(([name]) => !LEFTOVER.test(name)))
