import fs from 'node:fs'
import path from 'node:path'
import {errnoOf} from '../system/errors.js'
import {isAbandoned, ownerTag} from '../system/owner.js'
import {isInside} from '../system/paths.js'
import type {PlannedFile} from '../template/plan.js'
import {stageFiles} from './staging.js'
import {targetInTheWay} from './survey.js'
import {removeTree, type Transaction, type WriteOptions} from './transaction.js'

const STAGING_PREFIX = '.x402-staging-'

/** Clears away what a killed run left beside its target. */
function sweepStaging(parent: string): void {
  try {
    for (const name of fs.readdirSync(parent)) {
      if (name.startsWith(STAGING_PREFIX) && isAbandoned(name.slice(STAGING_PREFIX.length)))
        removeTree(path.join(parent, name))
    }
  } catch {
    // Another user's leftovers are not ours to remove, and no reason to stop.
  }
}

function removeEmptyParents(parent: string, firstMade: string | undefined): void {
  try {
    for (let folder = parent; firstMade && isInside(firstMade, folder); folder = path.dirname(folder)) {
      fs.rmdirSync(folder)
    }
  } catch {
    // Someone else has put something there since.
  }
}

/** Stages beside the target, so on its volume, and publishes with one rename. */
export async function writeNewFolder(
  target: string,
  files: readonly PlannedFile[],
  {signal}: WriteOptions,
): Promise<Transaction> {
  const parent = path.dirname(target)
  const firstMade = fs.mkdirSync(parent, {recursive: true})
  const staging = path.join(parent, STAGING_PREFIX + ownerTag())
  const discard = (): void => {
    removeTree(staging)
    removeEmptyParents(parent, firstMade)
  }

  try {
    sweepStaging(parent)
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
