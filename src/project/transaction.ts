import fs from 'node:fs'
import path from 'node:path'
import {errnoOf} from '../system/errors.js'
import {ownerTag} from '../system/owner.js'
import {sweepLeftovers} from '../system/scratch.js'
import {JOURNAL_FOLDER} from '../template/guard.js'

const STAGING_PREFIX = '.x402-staging-'

export interface RescueOptions {
  /** Where undoing puts what may be the user's work, instead of deleting it. */
  rescueDir: string
  warn(message: string): void
}

export interface WriteOptions extends RescueOptions {
  /** Whether the user meant to add to a folder that has files in it. */
  inPlace: boolean
  overwrite: boolean
  /** Paths to take out of a folder that exists, in the same all-or-nothing write. */
  removals?: readonly string[]
  /** Throws if the folder is no longer the one that the plan was made for. Called under the lock. */
  confirm?(): void
  signal: AbortSignal
}

/** A project that is in place but can still be taken back. */
export interface Transaction {
  isNewFolder: boolean
  commit(): void
  rollback(): void
}

/** A free name in `folder` that a later run will clear away if this one is killed. */
export function stagingPathIn(folder: string): string {
  return path.join(folder, STAGING_PREFIX + ownerTag())
}

export function sweepStaging(folder: string): void {
  sweepLeftovers(folder, STAGING_PREFIX)
}

export function isWritersOwn(name: string): boolean {
  return name === JOURNAL_FOLDER || name.startsWith(STAGING_PREFIX)
}

/** Unlike `existsSync`, true for a link that leads nowhere. */
export function isPresent(file: string): boolean {
  try {
    return fs.lstatSync(file, {throwIfNoEntry: false}) !== undefined
  } catch (error) {
    if (errnoOf(error) === 'ENOTDIR') return false
    throw error
  }
}
