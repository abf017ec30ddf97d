import fs from 'node:fs'
import path from 'node:path'
import {messageOf} from '../errors.js'
import {ownerTag} from '../owner.js'
import {removeQuietly, removeTree, sweepLeftovers} from '../scratch.js'
import {keyName, namesIn, PART_PREFIX, readCacheFile} from './files.js'
import {fingerprint} from './fingerprint.js'
import type {CachedDownload, DownloadFacts, DownloadKey} from './types.js'

export const DOWNLOADS_FOLDER = 'downloads'
const FACTS_FILE = 'facts.json'
const READER_PREFIX = 'reader-'
const COPY_NAME = /^([\da-f]{32})-[a-z\d]*-\d+-[a-z\d]*$/i
/** A disk that is full or closed to us, in Node's words and in git's. */
const DISK_FAULT = /\bE(NOSPC|DQUOT|ACCES|PERM|ROFS)\b|No space left|quota exceeded|(unable to|cannot) (write|create)/i

type Fill = (folder: string) => Promise<DownloadFacts>

interface StoredFacts extends DownloadFacts {
  /** A hash of the key's source. */
  origin: string
  hash: string
  bytes: number
}

export interface DownloadStoreOptions {
  cacheDir: string
  warn(message: string): void
  /** Where files go if the cache cannot be written. */
  temporaryFolder(): string
}

/**
 * Downloads, each in `KEY-OWNER/` as `files/` and `facts.json`. A copy appears by one rename and never changes, and
 * runs that race each keep their own, so none needs a lock. A run marks each copy that it reads, and a marked copy is
 * never deleted, so none loses the files that it is reading.
 */
export class DownloadStore {
  private readonly folder: string
  /** This run's marks, by copy. */
  private readonly marks = new Map<string, string>()

  constructor(private readonly options: DownloadStoreOptions) {
    this.folder = path.join(options.cacheDir, DOWNLOADS_FOLDER)
  }

  async fetch(key: DownloadKey, fill: Fill): Promise<CachedDownload> {
    const found = this.find(keyName(key.source, key.version)) ?? (await this.fillCopy(key, fill))
    if (found) return found
    const folder = this.options.temporaryFolder()
    return this.use(folder, await fill(folder))
  }

  /** A sound copy with that id, a whole one first. Damaged ones are removed on the way. */
  find(id: string, partialWillDo = false): CachedDownload | undefined {
    const copies = this.copiesOf(id)
      .map((copy) => ({copy, facts: factsOf(copy)}))
      .filter(({facts}) => partialWillDo || !facts?.isPartial)
      .sort((a, b) => Number(a.facts?.isPartial ?? false) - Number(b.facts?.isPartial ?? false))
    for (const {copy, facts} of copies) {
      // Marked first: whoever discards a copy takes its facts away before looking for marks, so one sees the other.
      this.mark(copy)
      if (facts && factsOf(copy) && isSound(copy, facts)) return this.use(path.join(copy, 'files'), facts)
      this.unmark(copy)
      discardQuietly(copy)
    }
    return undefined
  }

  kept(source: string, willDo: (versions: string[]) => boolean): CachedDownload | undefined {
    const origin = keyName(source)
    for (const name of namesIn(this.folder)) {
      const id = COPY_NAME.exec(name)?.[1]
      const facts = id === undefined ? undefined : factsOf(path.join(this.folder, name))
      const found =
        id && facts?.origin === origin && Array.isArray(facts.versions) && willDo(facts.versions) && this.find(id)
      if (found) return found
    }
    return undefined
  }

  /** The id of the copy whose files are at `files`; undefined for a folder that is not ours. */
  idOf(files: string): string | undefined {
    const [copy = '', inside, ...deeper] = path.relative(this.folder, files).split(path.sep)
    return inside === 'files' && deeper.length === 0 ? COPY_NAME.exec(copy)?.[1] : undefined
  }

  /** Undefined if there is no copy. It trusts what was noted, and reads no file of the template. */
  sizeOf(id: string): number | undefined {
    return this.copiesOf(id).map(factsOf).find(Boolean)?.bytes
  }

  /** The folders of all copies, or of those with these ids. */
  copies(ids?: ReadonlySet<string>): string[] {
    return namesIn(this.folder)
      .filter((name) => {
        const id = COPY_NAME.exec(name)?.[1]
        return id !== undefined && (ids?.has(id) ?? true)
      })
      .map((name) => path.join(this.folder, name))
  }

  /** Clears away the unfinished downloads of killed runs, and discarded copies whose last reader was killed. */
  sweep(): void {
    sweepLeftovers(this.folder, PART_PREFIX)
    this.copies().filter(isDiscarded).forEach(discardQuietly)
  }

  /** Ends this run's reading, and deletes the copies that were discarded meanwhile. */
  release(): void {
    for (const copy of [...this.marks.keys()]) {
      this.unmark(copy)
      if (isDiscarded(copy)) discardQuietly(copy)
    }
  }

  private copiesOf(id: string): string[] {
    return this.copies(new Set([id]))
  }

  private mark(copy: string): void {
    if (this.marks.has(copy)) return
    sweepLeftovers(copy, READER_PREFIX)
    const mark = path.join(copy, READER_PREFIX + ownerTag())
    try {
      fs.mkdirSync(mark)
      this.marks.set(copy, mark)
    } catch {
      // A cache that cannot be written can still be read.
    }
  }

  private unmark(copy: string): void {
    const mark = this.marks.get(copy)
    if (mark !== undefined) removeQuietly(mark)
    this.marks.delete(copy)
  }

  /** Undefined if the cache cannot take it. */
  private async fillCopy(key: DownloadKey, fill: Fill): Promise<CachedDownload | undefined> {
    this.sweep()
    const [id, tag] = [keyName(key.source, key.version), ownerTag()]
    const [part, copy] = [path.join(this.folder, PART_PREFIX + tag), path.join(this.folder, `${id}-${tag}`)]
    const files = path.join(part, 'files')
    let isFilling = false
    try {
      // Private repositories end up here.
      fs.mkdirSync(path.join(part, READER_PREFIX + tag), {recursive: true, mode: 0o700})
      fs.mkdirSync(files)
      isFilling = true
      const facts = await fill(files)
      isFilling = false
      const stored: StoredFacts = {...facts, origin: keyName(key.source), ...fingerprint(files)}
      fs.writeFileSync(path.join(part, FACTS_FILE), JSON.stringify(stored))
      const twin = this.find(id, facts.isPartial)
      if (twin) return twin
      fs.renameSync(part, copy)
      this.marks.set(copy, path.join(copy, READER_PREFIX + tag))
      return this.use(path.join(copy, 'files'), facts)
    } catch (error) {
      if (isFilling && !DISK_FAULT.test(messageOf(error))) throw error
      return undefined
    } finally {
      removeQuietly(part)
    }
  }

  private use(files: string, {commit, digest, submodules, warnings = []}: DownloadFacts): CachedDownload {
    for (const warning of warnings) this.options.warn(warning)
    return {path: files, commit, digest, submodules}
  }
}

/** Takes a copy out of use at once. Its files go now, or when its last reader is done. */
export function discardCopy(copy: string): void {
  fs.rmSync(path.join(copy, FACTS_FILE), {force: true})
  sweepLeftovers(copy, READER_PREFIX)
  if (!namesIn(copy).some((name) => name.startsWith(READER_PREFIX))) removeTree(copy)
}

function discardQuietly(copy: string): void {
  try {
    discardCopy(copy)
  } catch {
    // What is left is harmless, and `cache:clear` reports it.
  }
}

function isDiscarded(copy: string): boolean {
  return !fs.existsSync(path.join(copy, FACTS_FILE))
}

function factsOf(copy: string): StoredFacts | undefined {
  const facts = readCacheFile(path.join(copy, FACTS_FILE))
  const isWhole = typeof facts?.hash === 'string' && Array.isArray(facts.warnings ?? [])
  return isWhole ? (facts as unknown as StoredFacts) : undefined
}

function isSound(copy: string, {hash}: StoredFacts): boolean {
  try {
    return fingerprint(path.join(copy, 'files')).hash === hash
  } catch {
    return false
  }
}
