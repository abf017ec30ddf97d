import fs from 'node:fs'
import path from 'node:path'
import {errnoOf} from '../system/errors.js'
import {removeQuietly} from '../system/scratch.js'
import type {PlannedFile} from '../template/plan.js'
import {stageFiles} from './staging.js'
import {targetInTheWay} from './survey.js'
import {isPresent, stagingPathIn, type Transaction, type WriteOptions} from './transaction.js'

/** `folder` and those above it that do not exist yet, innermost first. */
function missingFolders(folder: string): string[] {
  return isPresent(folder) || path.dirname(folder) === folder ? [] : [folder, ...missingFolders(path.dirname(folder))]
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder)
  } catch {
    // It was never made, or someone else has put something there since.
  }
}

/** Stages beside the target, so on its volume, and publishes with one rename. */
export async function writeNewFolder(
  target: string,
  files: readonly PlannedFile[],
  {signal}: WriteOptions,
): Promise<Transaction> {
  const parent = path.dirname(target)
  const madeForIt = missingFolders(parent)
  const staging = stagingPathIn(parent)
  const discard = (): void => {
    removeQuietly(staging)
    madeForIt.forEach(removeIfEmpty)
  }

  try {
    if (madeForIt.length > 0) fs.mkdirSync(parent, {recursive: true})
    fs.mkdirSync(staging)
    await stageFiles(staging, files, signal)
    try {
      fs.renameSync(staging, target)
    } catch (error) {
      const lostRace = ['ENOTEMPTY', 'EEXIST', 'ENOTDIR', 'EPERM'].includes(errnoOf(error) ?? '')
      throw lostRace && fs.existsSync(target) ? targetInTheWay(target) : error
    }
  } catch (error) {
    discard()
    throw error
  }

  return {
    isNewFolder: true,
    commit() {},
    rollback() {
      // The rename first, so that being killed midway never leaves half a project under its name.
      if (fs.existsSync(target)) fs.renameSync(target, staging)
      discard()
    },
  }
}
