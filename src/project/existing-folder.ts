import fs from 'node:fs'
import path from 'node:path'
import {messageOf} from '../system/errors.js'
import {isFolder} from '../system/paths.js'
import type {PlannedFile} from '../template/plan.js'
import {Journal} from './journal.js'
import {rescue} from './rescue.js'
import {stageFiles} from './staging.js'
import {checkTargetIsFree, type Move, surveyTarget} from './survey.js'
import {isWritersOwn, type Transaction, type WriteOptions} from './transaction.js'

/** What is in the target's top folder and in each of its folders that the moves add to. */
function listSurroundings(target: string, moves: readonly Move[]): string[] {
  const folders = new Set(['.', ...moves.map((move) => path.posix.dirname(move.path))])
  return [...folders]
    .filter((folder) => isFolder(path.join(target, folder)))
    .flatMap((folder) => fs.readdirSync(path.join(target, folder)).map((name) => path.posix.join(folder, name)))
    .filter((name) => !isWritersOwn(name))
}

/** Stages inside the target and moves each entry into place under a journal. */
export async function writeExistingFolder(
  target: string,
  files: readonly PlannedFile[],
  options: WriteOptions,
): Promise<Transaction> {
  const journal = new Journal(target)
  const survey = (): Move[] => {
    checkTargetIsFree(target, options)
    options.confirm?.()
    return surveyTarget(target, files, options)
  }
  const close = (): void => {
    try {
      journal.lock.release()
    } catch (error) {
      options.warn(`${journal.lock.folder} is left for the next run to remove: ${messageOf(error)}`)
    }
  }
  const takeBack = (findNewcomers = (): string[] => []): void => {
    try {
      journal.undo(options)
    } catch (error) {
      return options.warn(
        `${target} could not be put back as it was: ${messageOf(error)}. ` +
          `Mend that and run x402 there again. Until then, keep ${journal.lock.folder}: it holds the replaced files.`,
      )
    }
    try {
      rescue(target, findNewcomers(), options)
    } finally {
      close()
    }
  }

  // Looked at before staging so as to fail early, and again under the lock because time has passed.
  survey()
  journal.lock.acquire()
  try {
    fs.mkdirSync(journal.staged)
    await stageFiles(journal.staged, files, options.signal)
    const moves = survey()
    const known = new Set([...listSurroundings(target, moves), ...moves.map((move) => move.path)])
    journal.apply(moves)
    // Most likely a command's doing, but the user may have saved them meanwhile.
    const findNewcomers = (): string[] => listSurroundings(target, moves).filter((name) => !known.has(name))
    return {isNewFolder: false, commit: close, rollback: () => takeBack(findNewcomers)}
  } catch (error) {
    takeBack()
    throw error
  }
}
