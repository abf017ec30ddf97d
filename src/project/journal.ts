import fs from 'node:fs'
import path from 'node:path'
import {errnoOf, targetError, type X402Error} from '../system/errors.js'
import {isAbandoned, ownerTag} from '../system/owner.js'
import {isInside} from '../system/paths.js'
import {confinePath, JOURNAL_FOLDER} from '../template/guard.js'
import {rescue} from './rescue.js'
import type {Move} from './survey.js'
import {isPresent, removeTree, type WriteOptions} from './transaction.js'

const OWNER_PREFIX = 'owner-'
/** A journal with no owner yet is given this long to get one. */
const OWNERLESS_GRACE_MS = 2000

function busy(folder: string): X402Error {
  return targetError({
    code: 'target-busy',
    message: `Another run of x402 is writing to ${path.dirname(folder)}.`,
    fix: `Wait for it to end. If there is none, take what you need from ${folder} and delete it.`,
  })
}

/**
 * The record of a write into a folder that exists, kept in that folder; making it is also the lock.
 * `new/` holds what is staged, `old/` what was replaced, and moves.json is there while the folder is neither.
 */
export class Journal {
  readonly folder: string
  readonly staged: string
  private readonly movesFile: string

  constructor(private readonly target: string) {
    this.folder = path.join(target, JOURNAL_FOLDER)
    this.staged = path.join(this.folder, 'new')
    this.movesFile = path.join(this.folder, 'moves.json')
  }

  open(): void {
    try {
      fs.mkdirSync(this.folder)
    } catch (error) {
      throw errnoOf(error) === 'EEXIST' ? busy(this.folder) : error
    }
    try {
      fs.writeFileSync(path.join(this.folder, OWNER_PREFIX + ownerTag()), '')
      // A template's `git add .` must not pick the journal up.
      fs.writeFileSync(path.join(this.folder, '.gitignore'), '*\n')
      for (const name of ['new', 'old']) fs.mkdirSync(path.join(this.folder, name))
    } catch (error) {
      this.close()
      throw error
    }
  }

  apply(moves: readonly Move[]): void {
    this.announce(moves)
    moves.forEach((move, index) => {
      const destination = path.join(this.target, move.path)
      if (move.replaces) fs.renameSync(destination, this.backupOf(index))
      if (!move.removes) fs.renameSync(path.join(this.staged, move.path), destination)
    })
    // The folder is complete, and a run killed from here on leaves it so.
    fs.rmSync(this.movesFile)
  }

  /** Takes back however many of `moves` were made. `clear` gets the paths that they put into the target. */
  undo(moves: readonly Move[], clear?: (paths: string[]) => void): void {
    const published = moves
      .filter((move) => !move.removes)
      .map((move) => move.path)
      .filter((name) => !isPresent(path.join(this.staged, name)) && isPresent(path.join(this.target, name)))
    clear?.(published)
    for (const name of published) {
      const [placed, home] = [path.join(this.target, name), path.join(this.staged, name)]
      // Back to where it was staged, so that undoing again after a kill does not take a restored file for ours.
      if (isPresent(placed)) fs.renameSync(placed, home)
      else fs.writeFileSync(home, '')
    }
    const displaced = moves.flatMap((move, index) => (isPresent(this.backupOf(index)) ? [{...move, index}] : []))
    clear?.(displaced.map((move) => move.path).filter((name) => isPresent(path.join(this.target, name))))
    for (const move of displaced) fs.renameSync(this.backupOf(move.index), path.join(this.target, move.path))
    fs.rmSync(this.movesFile, {force: true})
  }

  /** Writes down the moves about to be made or undone, so that the next run can undo them if this one is killed. */
  announce(moves: readonly Move[]): void {
    fs.writeFileSync(`${this.movesFile}.part`, JSON.stringify(moves))
    fs.renameSync(`${this.movesFile}.part`, this.movesFile)
  }

  close(): void {
    removeTree(this.folder)
  }

  /** Puts the folder back as it was before a run that was killed while writing to it. */
  recover(options: WriteOptions): void {
    const stats = fs.lstatSync(this.folder, {throwIfNoEntry: false})
    if (!stats) return
    if (!stats.isDirectory()) throw busy(this.folder)
    const names = fs.readdirSync(this.folder)
    const owner = names.find((name) => name.startsWith(OWNER_PREFIX))
    const isLeftOver = owner
      ? isAbandoned(owner.slice(OWNER_PREFIX.length))
      : Date.now() - stats.mtimeMs > OWNERLESS_GRACE_MS
    if (!isLeftOver) throw busy(this.folder)
    if (isPresent(this.movesFile)) {
      this.undo(this.readMoves(), (paths) => rescue(this.target, paths, options))
      options.warn(`An earlier run was killed while writing to ${this.target}; its changes have been undone.`)
    }
    this.close()
  }

  private backupOf(index: number): string {
    return path.join(this.folder, 'old', String(index))
  }

  /** A journal could have come with a clone, so it is trusted no more than a template. */
  private readMoves(): Move[] {
    try {
      const realTarget = fs.realpathSync.native(this.target)
      const moves = JSON.parse(fs.readFileSync(this.movesFile, 'utf8')) as Move[]
      const folders = moves.flatMap((move) =>
        [this.target, ...(move.removes ? [] : [this.staged])].map((base) =>
          path.dirname(path.join(base, confinePath(move.path))),
        ),
      )
      for (const folder of new Set([...folders, path.dirname(this.backupOf(0))])) {
        const direct = path.join(realTarget, path.relative(this.target, folder))
        if (!isInside(realTarget, direct) || fs.realpathSync.native(folder) !== direct) throw new Error('linked')
      }
      return moves
    } catch {
      throw targetError({
        code: 'journal-damaged',
        message: `${this.folder} was left by an earlier run, and cannot be undone.`,
        fix: 'Files that the run replaced are in its "old" folder. Take what you need, then delete it.',
      })
    }
  }
}
