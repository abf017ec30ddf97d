import fs from 'node:fs'
import path from 'node:path'
import {targetError, type X402Error} from '../system/errors.js'
import {listOf} from '../system/text.js'
import type {PlannedFile} from '../template/plan.js'
import {isPresent, isWritersOwn, type WriteOptions} from './transaction.js'

/** One rename from the staged tree into a folder that exists: a file, or a whole new folder. */
export interface Move {
  path: string
  /** Whether a file of the user's is there now. */
  replaces: boolean
  /** Nothing takes its place. */
  removes?: boolean
}

export function targetInTheWay(target: string, what = 'exists and is not empty'): X402Error {
  return targetError({
    code: 'target-exists',
    message: `${target} ${what}.`,
    fix: 'Choose another name. To add to a folder, run with --init inside it; to replace files in it, add --overwrite.',
  })
}

/** Refuses a target that is no folder, or, unless the user allows it, one with more in it than a fresh clone has. */
export function checkTargetIsFree(target: string, {inPlace, overwrite}: WriteOptions): void {
  if (!fs.lstatSync(target, {throwIfNoEntry: false})) return
  if (!fs.statSync(target, {throwIfNoEntry: false})?.isDirectory()) throw targetInTheWay(target, 'is not a folder')
  if (!inPlace && !overwrite && fs.readdirSync(target).some((name) => name !== '.git' && !isWritersOwn(name)))
    throw targetInTheWay(target)
}

/** The moves that put `files` into the folder `target`. Throws, naming all, if any would clash. */
export function surveyTarget(
  target: string,
  files: readonly PlannedFile[],
  {overwrite, removals}: WriteOptions,
): Move[] {
  const moves: Move[] = []
  const doomed = new Set(removals)
  const blocked: string[] = []
  /** For each path looked at: whether it is a folder that exists, so that the look goes on below it. */
  const opens = new Map<string, boolean>()

  const lookAt = (relative: string, needsFolder: boolean): boolean => {
    // A link to a folder is no folder here: writing through it could leave the project.
    const existing = fs.lstatSync(path.join(target, relative), {throwIfNoEntry: false})
    if (doomed.delete(relative)) moves.push({path: relative, replaces: existing !== undefined})
    else if (existing && existing.isDirectory() !== needsFolder) blocked.push(relative)
    else if (existing && needsFolder) return true
    else moves.push({path: relative, replaces: existing !== undefined})
    return false
  }

  for (const file of files) {
    const names = file.path.split('/')
    for (let depth = 1; depth <= names.length; depth++) {
      const relative = names.slice(0, depth).join('/')
      if (!opens.has(relative)) opens.set(relative, lookAt(relative, depth < names.length || file.directory === true))
      if (!opens.get(relative)) break
    }
  }

  if (blocked.length > 0) {
    throw targetError({
      code: 'target-blocked',
      message: `In ${target}, a file or link stands where a folder must go, or the other way round: ${listOf(blocked)}.`,
      fix: 'Move those out of the way. --overwrite replaces only files with files.',
    })
  }
  const clashes = moves.filter(({replaces}) => replaces).map((move) => move.path)
  if (clashes.length > 0 && !overwrite) {
    throw targetError({
      code: 'files-exist',
      message: `These already exist in ${target}: ${listOf(clashes)}.`,
      fix: 'Add --overwrite to replace them, or choose another folder.',
    })
  }
  const leaving = [...doomed].filter((relative) => isPresent(path.join(target, relative)))
  return [...moves, ...leaving.map((relative) => ({path: relative, replaces: true, removes: true}))]
}
