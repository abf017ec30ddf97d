import path from 'node:path'
import {errnoOf, isX402Error, messageOf, targetError} from '../system/errors.js'
import {isFolder} from '../system/paths.js'
import type {Plan} from '../template/plan.js'
import {writeExistingFolder} from './existing-folder.js'
import {Journal} from './journal.js'
import {writeNewFolder} from './new-folder.js'
import {checkTargetIsFree, surveyTarget} from './survey.js'
import {sweepStaging, type RescueOptions, type Transaction, type WriteOptions} from './transaction.js'

const FIXES: Record<string, string> = {
  EACCES: 'Choose a folder that you may write to, or change its permissions.',
  EPERM: 'Choose a folder that you may write to. On Windows, links need Developer Mode.',
  EROFS: 'Choose a folder on a drive that is not read-only.',
  ENOSPC: 'Free some space on that drive.',
  EDQUOT: 'Free some space within your disk quota.',
  ENAMETOOLONG: 'The path is too long for this system: choose a shorter name or output folder.',
  ENOTDIR: 'A part of that path is a file: choose another output folder.',
  EEXIST: 'A file is in the way, or two names differ only by case: choose another folder, or rename one.',
}

export function explained(error: unknown, target: string): unknown {
  if (isX402Error(error) || !errnoOf(error)) return error
  return targetError({
    code: 'write-failed',
    message: `${target} cannot be written: ${messageOf(error)}`,
    fix: FIXES[errnoOf(error) ?? ''] ?? 'Check the folder and its drive, then try again.',
    cause: error,
  })
}

export interface TargetOptions extends WriteOptions {
  /** Look, but do not even clear up after a killed run. */
  dryRun: boolean
  step<Result>(title: string, work: () => Promise<Result>): Promise<Result>
}

/** Undoes or clears away whatever a killed run left in and beside `target`. A dry run only refuses a half-written one. */
export function recoverTarget(target: string, options: RescueOptions & {dryRun: boolean}): void {
  try {
    if (!options.dryRun) for (const folder of [path.dirname(target), target]) sweepStaging(folder)
    if (!isFolder(target)) return
    if (options.dryRun) new Journal(target).refuseUnfinished()
    else new Journal(target).recover(options)
  } catch (error) {
    throw explained(error, target)
  }
}

/** Throws what writing would throw for a target in the way; for clashing files too, if given the plan. */
export function checkTarget(target: string, options: TargetOptions, plan?: Plan): void {
  recoverTarget(target, options)
  try {
    checkTargetIsFree(target, options)
    if (plan && isFolder(target)) surveyTarget(target, plan.files, options)
  } catch (error) {
    throw explained(error, target)
  }
}

/** Publishes a guarded plan and runs `finish` on it. If either fails, the target is left as it was. */
export async function writeProject(
  target: string,
  plan: Plan,
  options: TargetOptions,
  finish: (isNewFolder: boolean, onRollback: (undo: () => void) => void) => Promise<void>,
): Promise<void> {
  checkTarget(target, options)
  let transaction: Transaction
  try {
    const write = isFolder(target) ? writeExistingFolder : writeNewFolder
    transaction = await options.step('Writing the project', () => write(target, plan.files, options))
  } catch (error) {
    throw explained(error, target)
  }

  const attempt = (step: () => void, failure: string): void => {
    try {
      step()
    } catch (error) {
      options.warn(`${failure}: ${messageOf(error)}`)
    }
  }
  const undoings: (() => void)[] = []
  try {
    await finish(transaction.isNewFolder, (undo) => undoings.unshift(undo))
  } catch (error) {
    for (const undo of undoings) attempt(undo, 'A change outside the project could not be taken back')
    attempt(() => transaction.rollback(), `${target} could not be put back as it was`)
    throw error
  }
  transaction.commit()
}
