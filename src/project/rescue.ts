import fs from 'node:fs'
import path from 'node:path'
import {errnoOf} from '../system/errors.js'
import {removeQuietly} from '../system/scratch.js'
import {listOf} from '../system/text.js'
import {type RescueOptions, stagingPathIn} from './transaction.js'

const AS_IT_IS = {recursive: true, verbatimSymlinks: true, preserveTimestamps: true}

/** Makes a folder under `parent` for what comes out of `target`. */
function makeFolderFor(target: string, parent: string, prefix = ''): string {
  fs.mkdirSync(parent, {recursive: true})
  return fs.mkdtempSync(path.join(parent, `${prefix}${path.basename(target).slice(0, 64)}-`))
}

function move(target: string, relative: string, folder: string): void {
  const [from, to] = [path.join(target, relative), path.join(folder, relative)]
  fs.mkdirSync(path.dirname(to), {recursive: true})
  try {
    fs.renameSync(from, to)
  } catch (error) {
    if (errnoOf(error) !== 'EXDEV') throw error
    fs.cpSync(from, to, AS_IT_IS)
    // The rename first, so that being killed midway never leaves half a folder under its name.
    const doomed = stagingPathIn(target)
    fs.renameSync(from, doomed)
    removeQuietly(doomed)
  }
}

/** Copies `paths` from `target` into a new folder under `parent`, all or none, and returns that. */
export function copyAside(target: string, paths: readonly string[], parent: string): string {
  const folder = makeFolderFor(target, parent)
  try {
    for (const relative of paths) fs.cpSync(path.join(target, relative), path.join(folder, relative), AS_IT_IS)
    return folder
  } catch (error) {
    removeQuietly(folder)
    throw error
  }
}

/** Moves `name` from `target` into a new folder under `rescueDir`, and returns its new path. */
export function setAside(target: string, name: string, rescueDir: string): string {
  const folder = makeFolderFor(target, rescueDir)
  move(target, name, folder)
  return path.join(folder, name)
}

/** Takes `paths` out of their places without deleting them, for we cannot tell that none is the user's work. */
export function rescue(target: string, paths: readonly string[], {rescueDir, warn}: RescueOptions): void {
  if (paths.length === 0) return
  let folder: string
  try {
    folder = makeFolderFor(target, rescueDir)
  } catch {
    // A home that cannot be written, as in many containers, must not keep the folder from being put back.
    folder = makeFolderFor(target, target, 'x402-rescued-')
  }
  // Said first, so that it has been said if the run ends midway.
  warn(`To put ${target} back as it was, these were moved to ${folder}: ${listOf(paths)}.`)
  for (const relative of paths) move(target, relative, folder)
}
