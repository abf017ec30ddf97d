import fs from 'node:fs'
import path from 'node:path'
import {errnoOf} from '../system/errors.js'
import {listOf} from '../system/text.js'
import {removeTree, type WriteOptions} from './transaction.js'

function move(from: string, to: string): void {
  fs.mkdirSync(path.dirname(to), {recursive: true})
  try {
    fs.renameSync(from, to)
  } catch (error) {
    if (errnoOf(error) !== 'EXDEV') throw error
    fs.cpSync(from, to, {recursive: true, verbatimSymlinks: true, preserveTimestamps: true})
    removeTree(from)
  }
}

/** Moves `paths` from `target` into a new folder under `rescueDir`, and returns that. */
export function setAside(target: string, paths: readonly string[], rescueDir: string): string {
  fs.mkdirSync(rescueDir, {recursive: true})
  const folder = fs.mkdtempSync(path.join(rescueDir, `${path.basename(target).slice(0, 64)}-`))
  for (const relative of paths) move(path.join(target, relative), path.join(folder, relative))
  return folder
}

/** Takes `paths` out of `target` without deleting them, for we cannot tell that none is the user's work. */
export function rescue(target: string, paths: readonly string[], {rescueDir, warn}: WriteOptions): void {
  if (paths.length === 0) return
  const folder = setAside(target, paths, rescueDir)
  warn(`To put ${target} back as it was, these were moved to ${folder}: ${listOf(paths)}.`)
}
