import fs from 'node:fs'
import {errnoOf} from '../system/errors.js'

export interface WriteOptions {
  overwrite: boolean
  /** Paths to take out of a folder that exists, in the same all-or-nothing write. */
  removals?: readonly string[]
  signal: AbortSignal
  /** Where undoing puts what may be the user's work, instead of deleting it. */
  rescueDir: string
  warn(message: string): void
}

/** A project that is in place but can still be taken back. */
export interface Transaction {
  isNewFolder: boolean
  commit(): void
  rollback(): void
}

export function removeTree(path: string): void {
  fs.rmSync(path, {recursive: true, force: true, maxRetries: 3})
}

/** Unlike `existsSync`, true for a link that leads nowhere. */
export function isPresent(path: string): boolean {
  try {
    return fs.lstatSync(path, {throwIfNoEntry: false}) !== undefined
  } catch (error) {
    if (errnoOf(error) === 'ENOTDIR') return false
    throw error
  }
}
