import fs from 'node:fs'
import path from 'node:path'
import {isFolder} from '../system/paths.js'
import type {PlannedFile} from '../template/plan.js'
import {Journal} from './journal.js'
import {rescue} from './rescue.js'
import {stageFiles} from './staging.js'
import {type Move, surveyTarget} from './survey.js'
import type {Transaction, WriteOptions} from './transaction.js'

/** What is in the target's top folder and in each of its folders that the moves add to. */
function listSurroundings(target: string, moves: readonly Move[]): Set<string> {
  const folders = new Set(['.', ...moves.map((move) => path.posix.dirname(move.path))])
  return new Set(
    [...folders]
      .filter((folder) => isFolder(path.join(target, folder)))
      .flatMap((folder) => fs.readdirSync(path.join(target, folder)).map((name) => path.posix.join(folder, name))),
  )
}

/** Stages inside the target and moves each entry into place under a journal. */
export async function writeExistingFolder(
  target: string,
  files: readonly PlannedFile[],
  options: WriteOptions,
): Promise<Transaction> {
  const journal = new Journal(target)
  // Looked at before staging so as to fail early, and again under the lock because time has passed.
  surveyTarget(target, files, options)
  journal.open()
  let moves: Move[] = []
  let surroundings: Set<string>
  try {
    await stageFiles(journal.staged, files, options.signal)
    moves = surveyTarget(target, files, options)
    journal.apply(moves)
    // What the moves removed is no newcomer when it comes back.
    surroundings = new Set([...listSurroundings(target, moves), ...moves.map((move) => move.path)])
  } catch (error) {
    journal.undo(moves)
    journal.close()
    throw error
  }

  return {
    isNewFolder: false,
    commit: () => journal.close(),
    rollback() {
      journal.announce(moves)
      journal.undo(moves)
      journal.close()
      // Most likely a command's doing, but the user may have saved them meanwhile.
      const newcomers = [...listSurroundings(target, moves)].filter((name) => !surroundings.has(name))
      rescue(target, newcomers, options)
    },
  }
}
