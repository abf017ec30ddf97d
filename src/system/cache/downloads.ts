import fs from 'node:fs'
import path from 'node:path'
import {isAbandoned, ownerTag} from '../owner.js'
import {keyName, namesIn, readCacheFile, removeQuietly} from './files.js'
import {fingerprint} from './fingerprint.js'
import type {CachedDownload, DownloadFacts, DownloadKey} from './types.js'

export const DOWNLOADS_FOLDER = 'downloads'
const PART_PREFIX = 'part-'
const COPY_NAME = /^([\da-f]{32})-[a-z\d]*-\d+-[a-z\d]*$/i
const PART_NAME = /^part-[a-z\d]*-\d+-[a-z\d]*$/i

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
 * runs that race each keep their own, so none needs a lock and none loses the files that it is reading.
 */
export class DownloadStore {
  private readonly folder: string

  constructor(private readonly options: DownloadStoreOptions) {
    this.folder = path.join(options.cacheDir, DOWNLOADS_FOLDER)
  }

  async fetch(key: DownloadKey, fill: (folder: string) => Promise<DownloadFacts>): Promise<CachedDownload> {
    const id = keyName(key.source, key.version)
    const kept = this.find(id)
    if (kept) return kept

    const part = this.startPart()
    if (part === undefined) {
      const folder = this.options.temporaryFolder()
      return this.use(folder, await fill(folder))
    }
    try {
      const facts = await fill(path.join(part, 'files'))
      const stored: StoredFacts = {...facts, origin: keyName(key.source), ...fingerprint(path.join(part, 'files'))}
      fs.writeFileSync(path.join(part, 'facts.json'), JSON.stringify(stored))
      const twin = this.find(id, facts.isPartial)
      if (twin) return twin
      const copy = path.join(this.folder, `${id}-${ownerTag()}`)
      fs.renameSync(part, copy)
      return this.use(path.join(copy, 'files'), facts)
    } finally {
      removeQuietly(part)
    }
  }

  /** A sound copy with that id, a whole one first. Damaged ones are removed on the way. */
  find(id: string, partialWillDo = false): CachedDownload | undefined {
    const copies = this.copiesOf(id)
      .map((copy) => ({copy, facts: factsOf(copy)}))
      .filter(({facts}) => partialWillDo || !facts?.isPartial)
      .sort((a, b) => Number(a.facts?.isPartial ?? false) - Number(b.facts?.isPartial ?? false))
    for (const {copy, facts} of copies) {
      if (facts && isSound(copy, facts)) return this.use(path.join(copy, 'files'), facts)
      removeQuietly(copy)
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

  /** The folders that are ours and that no running download needs: all, or the copies with these ids. */
  removable(ids?: ReadonlySet<string>): string[] {
    return namesIn(this.folder)
      .filter((name) => {
        const id = COPY_NAME.exec(name)?.[1]
        return id === undefined ? !ids && isAbandonedPart(name) : (ids?.has(id) ?? true)
      })
      .map((name) => path.join(this.folder, name))
  }

  private copiesOf(id: string): string[] {
    return this.removable(new Set([id]))
  }

  private use(files: string, {commit, digest, submodules, warnings = []}: DownloadFacts): CachedDownload {
    for (const warning of warnings) this.options.warn(warning)
    return {path: files, commit, digest, submodules}
  }

  private startPart(): string | undefined {
    for (const name of namesIn(this.folder).filter(isAbandonedPart)) removeQuietly(path.join(this.folder, name))
    const part = path.join(this.folder, PART_PREFIX + ownerTag())
    try {
      // Private repositories end up here.
      fs.mkdirSync(part, {recursive: true, mode: 0o700})
      fs.mkdirSync(path.join(part, 'files'))
      return part
    } catch {
      return undefined
    }
  }
}

function isAbandonedPart(name: string): boolean {
  return PART_NAME.test(name) && isAbandoned(name.slice(PART_PREFIX.length))
}

function factsOf(copy: string): StoredFacts | undefined {
  const facts = readCacheFile(path.join(copy, 'facts.json'))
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
