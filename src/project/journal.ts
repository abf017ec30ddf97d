import fs from 'node:fs'
import path from 'node:path'
import {errnoOf, targetError, type X402Error} from '../system/errors.js'
import {isGitFolderName} from '../system/paths.js'
import {confinePath} from '../template/guard.js'
import {isRealFolder, JournalLock} from './journal-lock.js'
import {parentsOf} from './merge/entry.js'
import {rescue} from './rescue.js'
import {stampTree, walkTree} from './stamp.js'
import type {Move} from './survey.js'
import {isPresent, type RescueOptions} from './transaction.js'

const MOVES_FILE = 'moves.json'

interface NotedMove extends Move {
  /** Of what was staged. While it matches, the entry holds nobody's work but ours. */
  stamp?: string
}

/**
 * The record of a write into a folder that exists, kept in that folder. `new/` holds what is staged and `old/` what was
 * replaced. moves.json is there just while the folder is neither as it was nor complete; before and after, it is called
 * idle.json. So undoing only renames, and needs no room on the disk.
 */
export class Journal {
  readonly lock: JournalLock
  readonly staged: string
  private readonly replaced: string
  private readonly movesFile: string
  private readonly idleFile: string
  private moves: NotedMove[] = []
  private state: 'untouched' | 'moving' | 'complete' = 'untouched'

  constructor(private readonly target: string) {
    this.lock = new JournalLock(target)
    this.staged = path.join(this.lock.folder, 'new')
    this.replaced = path.join(this.lock.folder, 'old')
    this.movesFile = path.join(this.lock.folder, MOVES_FILE)
    this.idleFile = path.join(this.lock.folder, 'idle.json')
  }

  apply(moves: readonly Move[]): void {
    this.moves = moves.map((move) =>
      move.removes ? move : {...move, stamp: stampTree(path.join(this.staged, move.path))},
    )
    fs.mkdirSync(this.replaced)
    fs.writeFileSync(this.idleFile, JSON.stringify(this.moves))
    this.startMoving()
    moves.forEach((move, index) => {
      const destination = path.join(this.target, move.path)
      if (move.replaces) fs.renameSync(destination, this.backupOf(index))
      if (!move.removes) fs.renameSync(path.join(this.staged, move.path), destination)
    })
    fs.renameSync(this.movesFile, this.idleFile)
    this.state = 'complete'
  }

  /** Takes back however many moves were made. If that fails, the journal is left for the next run to go on with. */
  undo(options: RescueOptions): void {
    if (this.state === 'untouched') return
    try {
      if (this.state === 'complete') this.startMoving()
      this.reverseMoves(options)
      fs.unlinkSync(this.movesFile)
      this.state = 'untouched'
    } catch (error) {
      this.lock.abandon()
      throw error
    }
  }

  /** Puts the folder back as it was before a run that was killed while writing to it. */
  recover(options: RescueOptions): void {
    if (!this.lock.takeOver()) return
    if (isPresent(this.movesFile)) {
      try {
        this.moves = this.readMoves()
      } catch (error) {
        this.lock.abandon()
        throw errnoOf(error) === 'EACCES' ? error : this.damaged(error)
      }
      this.state = 'moving'
      this.undo(options)
      options.warn(`An earlier run was killed while writing to ${this.target}; its changes have been undone.`)
    }
    this.lock.release()
  }

  /** For a run that may change nothing: what it would say about a half-written folder would be wrong. */
  refuseUnfinished(): void {
    if (!this.lock.inspect()?.includes(MOVES_FILE)) return
    throw targetError({
      code: 'target-unfinished',
      message: `An earlier run was killed while writing to ${this.target}, and has left it half written.`,
      fix: 'Run the command without --dry-run or --check: it first puts the folder back as it was.',
    })
  }

  private startMoving(): void {
    fs.renameSync(this.idleFile, this.movesFile)
    this.state = 'moving'
  }

  /** Each step is judged from the disk alone, so this can be cut short anywhere and run again. */
  private reverseMoves(options: RescueOptions): void {
    const made = this.madeMoves()
    const placeOf = (move: Move): string => this.placeOf(move.path)
    const isEdited = (move: NotedMove): boolean => isPresent(placeOf(move)) && stampTree(placeOf(move)) !== move.stamp
    const edited = made.filter(isEdited).map((move) => move.path)
    rescue(this.target, edited, options)
    for (const move of made) {
      const [place, backup] = [placeOf(move), this.backupOf(move.index)]
      if (isPresent(place)) fs.renameSync(place, `${backup}-undone`)
      if (!move.replaces) continue
      // The user may have deleted its folder since.
      if (!isPresent(path.dirname(place))) fs.mkdirSync(path.dirname(place), {recursive: true})
      fs.renameSync(backup, place)
    }
  }

  /** The moves that have begun and have not been taken back. */
  private madeMoves(): (NotedMove & {index: number})[] {
    return this.moves
      .map((move, index) => ({...move, index}))
      .filter(({path: name, replaces, index}) =>
        replaces
          ? isPresent(this.backupOf(index))
          : !isPresent(path.join(this.staged, name)) && !isPresent(`${this.backupOf(index)}-undone`),
      )
  }

  private backupOf(index: number): string {
    return path.join(this.replaced, String(index))
  }

  /** Asked before each step, since an earlier step may have put a link on the way. */
  private placeOf(relative: string): string {
    for (const parent of parentsOf(relative).reverse()) {
      const folder = path.join(this.target, parent)
      if (isPresent(folder) && !isRealFolder(folder)) throw this.damaged(new Error(`${parent} is not a folder.`))
    }
    return path.join(this.target, relative)
  }

  /** A journal could have come with a clone, so it is trusted no more than a template. */
  private readMoves(): NotedMove[] {
    if (!fs.lstatSync(this.movesFile).isFile() || !isRealFolder(this.replaced)) throw new Error('It holds a link.')
    this.moves = JSON.parse(fs.readFileSync(this.movesFile, 'utf8')) as NotedMove[]
    const paths = new Set(this.moves.map((move) => move.path))
    if (paths.size < this.moves.length) throw new Error('It names a path twice.')
    for (const name of paths) {
      const isOurs = confinePath(name) === name && !parentsOf(name).some((parent) => paths.has(parent))
      if (!isOurs) throw new Error(`${JSON.stringify(name)} is no path that x402 moves.`)
    }
    for (const {path: name, index} of this.madeMoves()) {
      if ([this.placeOf(name), this.backupOf(index)].some(holdsRepository)) throw new Error(`${name} holds a .git.`)
    }
    return this.moves
  }

  private damaged(cause: unknown): X402Error {
    return targetError({
      code: 'journal-damaged',
      message: `${this.lock.folder} was left by an earlier run, and cannot be undone.`,
      fix: 'Files that the run replaced are in its "old" folder. Take what you need, then delete it.',
      cause,
    })
  }
}

function holdsRepository(root: string): boolean {
  return isPresent(root) && [...walkTree(root)].some(([relative]) => isGitFolderName(path.basename(relative)))
}
