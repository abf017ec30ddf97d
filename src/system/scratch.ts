import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {messageOf, targetError} from './errors.js'
import {isLeftOver, ownerTag} from './owner.js'

const SCRATCH_PREFIX = 'x402-run-'

export function removeTree(target: string): void {
  fs.rmSync(target, {recursive: true, force: true, maxRetries: 3})
}

/** For what bears its owner's tag or is harmless, so that a later run can try again. */
export function removeQuietly(target: string): void {
  try {
    removeTree(target)
  } catch {
    // Clearing up is never a reason to fail.
  }
}

/** Removes what this user's killed runs left in `folder` under the name `prefix` + owner tag. */
export function sweepLeftovers(folder: string, prefix: string): void {
  try {
    for (const name of fs.readdirSync(folder).filter((it) => it.startsWith(prefix))) {
      const file = path.join(folder, name)
      // Root must not walk a tree that another user can change under it.
      const isSafe = process.getuid?.() !== 0 || fs.lstatSync(file, {throwIfNoEntry: false})?.uid === 0
      if (isSafe && isLeftOver(file, name.slice(prefix.length))) removeQuietly(file)
    }
  } catch {
    // A folder that is missing or closed to us holds nothing of ours.
  }
}

/** The temporary folders of one run. */
export class Scratch {
  private readonly folders: string[] = []

  make(): string {
    if (this.folders.length === 0) sweepLeftovers(os.tmpdir(), SCRATCH_PREFIX)
    const folder = path.join(os.tmpdir(), SCRATCH_PREFIX + ownerTag())
    try {
      fs.mkdirSync(folder, {mode: 0o700})
    } catch (error) {
      throw targetError({
        code: 'write-failed',
        message: `No temporary folder can be made in ${os.tmpdir()}: ${messageOf(error)}`,
        fix: 'Make room there, or set TMPDIR (TEMP on Windows) to another folder.',
        cause: error,
      })
    }
    this.folders.push(folder)
    return folder
  }

  clear(): void {
    for (const folder of this.folders.splice(0)) removeQuietly(folder)
  }
}
