import fs from 'node:fs'
import path from 'node:path'
import {errnoOf, targetError, type X402Error} from '../system/errors.js'
import {isLeftOver, ownerTag} from '../system/owner.js'
import {removeQuietly, removeTree} from '../system/scratch.js'
import {JOURNAL_FOLDER} from '../template/guard.js'
import {isPresent, stagingPathIn} from './transaction.js'

/** The owner's mark is an empty folder, which git never shows or commits. */
const OWNER_PREFIX = 'owner-'
const RELEASED = `${OWNER_PREFIX}none`
const IGNORE_FILE = '.gitignore'

function targetBusy(target: string, fix = 'Wait for it to end, then try again.'): X402Error {
  return targetError({code: 'target-busy', message: `Another run of x402 is writing to ${target}.`, fix})
}

/** The journal's folder as a lock. It has its owner's mark from the moment it appears until it is empty. */
export class JournalLock {
  readonly folder: string
  private readonly mark = OWNER_PREFIX + ownerTag()

  constructor(private readonly target: string) {
    this.folder = path.join(target, JOURNAL_FOLDER)
  }

  acquire(): void {
    const draft = stagingPathIn(this.target)
    try {
      fs.mkdirSync(draft)
      // A template's `git add .` must not pick the journal up.
      fs.writeFileSync(path.join(draft, IGNORE_FILE), '*\n')
      fs.mkdirSync(path.join(draft, this.mark))
      fs.renameSync(draft, this.folder)
    } catch (error) {
      removeQuietly(draft)
      const isTaken = errnoOf(error) === 'ENOTEMPTY' || isPresent(this.folder)
      throw isTaken ? targetBusy(this.target) : error
    }
  }

  /** What is in a journal that nobody works on; undefined if there is no journal. Throws if somebody does. */
  inspect(): string[] | undefined {
    const names = this.names()
    const holder = names?.find((name) => name.startsWith(OWNER_PREFIX) && this.isHeldBy(name))
    if (holder === undefined) return names
    const mark = path.join(this.folder, holder)
    throw targetBusy(this.target, `Wait for it to end. If there is none, delete ${mark} and try again.`)
  }

  /** Takes the lock of a run that is gone, if there is one. Of several that try, no two succeed. */
  takeOver(): boolean {
    const names = this.inspect()
    if (!names?.length) {
      if (names) this.removeIfEmpty()
      return false
    }
    const earlier = names.filter((name) => name.startsWith(OWNER_PREFIX))
    const mine = path.join(this.folder, this.mark)
    try {
      if (earlier[0] && isRealFolder(path.join(this.folder, earlier[0])))
        fs.renameSync(path.join(this.folder, earlier[0]), mine)
      else fs.mkdirSync(mine)
    } catch (error) {
      throw errnoOf(error) === 'ENOENT' ? targetBusy(this.target) : error
    }
    const isRival = (name: string): boolean => name.startsWith(OWNER_PREFIX) && ![this.mark, ...earlier].includes(name)
    if (!this.names()?.some(isRival)) return true
    removeQuietly(mine)
    throw targetBusy(this.target)
  }

  /** Leaves the journal to the next run, which with the library may be in this same process. */
  abandon(): void {
    try {
      fs.renameSync(path.join(this.folder, this.mark), path.join(this.folder, RELEASED))
    } catch {
      // The mark lapses with this process.
    }
  }

  /** Removes the journal with all that is in it. */
  release(): void {
    const last = [IGNORE_FILE, this.mark]
    try {
      for (const name of [...(this.names() ?? []).filter((it) => !last.includes(it)), ...last])
        removeTree(path.join(this.folder, name))
      this.removeIfEmpty()
    } catch (error) {
      this.abandon()
      throw error
    }
  }

  private isHeldBy(mark: string): boolean {
    return mark !== RELEASED && !isLeftOver(this.folder, mark.slice(OWNER_PREFIX.length))
  }

  private names(): string[] | undefined {
    if (!isPresent(this.folder)) return undefined
    try {
      if (fs.lstatSync(this.folder).isDirectory()) return fs.readdirSync(this.folder)
    } catch (error) {
      if (errnoOf(error) === 'ENOENT') return undefined
      throw error
    }
    throw targetError({
      code: 'journal-damaged',
      message: `${this.folder} is not a folder, and x402 needs that name.`,
      fix: 'Rename or delete it.',
    })
  }

  private removeIfEmpty(): void {
    try {
      fs.rmdirSync(this.folder)
    } catch (error) {
      // The next run has removed it, or has put its own in its place.
      if (!['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(errnoOf(error) ?? '')) throw error
    }
  }
}

export function isRealFolder(file: string): boolean {
  return fs.lstatSync(file, {throwIfNoEntry: false})?.isDirectory() ?? false
}
