import path from 'node:path'
import {keyName, namesIn, readCacheFile, writeCacheFile} from './files.js'
import type {FetchedEntry} from './types.js'

export const CATALOGUE_FOLDER = 'fetched'

/** A template that was fetched once: how it was asked for, and which download holds it. */
export interface FetchedTemplate extends FetchedEntry {
  /** Its id in the download store. */
  download: string
  floating?: boolean
  /** The ids of its older versions, which stay for projects that were made from them. */
  earlier: string[]
}

function readEntry(file: string): FetchedTemplate | undefined {
  const data = readCacheFile(file)
  const hasText = ['name', 'spec', 'download', 'fetchedAt'].every((key) => typeof data?.[key] === 'string')
  return hasText && data?.typed && Array.isArray(data.earlier) ? (data as unknown as FetchedTemplate) : undefined
}

/** One small file for each way a template was asked for, so that runs at once never overwrite each other's. */
export class Catalogue {
  private readonly folder: string

  constructor(cacheDir: string) {
    this.folder = path.join(cacheDir, CATALOGUE_FOLDER)
  }

  add(template: Omit<FetchedTemplate, 'earlier'>): void {
    const file = this.fileOf(template)
    const before = readEntry(file)
    const earlier = [...new Set(before ? [...before.earlier, before.download] : [])]
    writeCacheFile(file, {...template, earlier})
  }

  /** Newest first. */
  all(): FetchedTemplate[] {
    return namesIn(this.folder)
      .filter((name) => /^[\da-f]{32}\.json$/.test(name))
      .flatMap((name) => readEntry(path.join(this.folder, name)) ?? [])
      .sort((a, b) => (a.fetchedAt < b.fetchedAt ? 1 : -1))
  }

  fileOf({typed: {spec, ref = '', subfolder = ''}}: Pick<FetchedTemplate, 'typed'>): string {
    return path.join(this.folder, `${keyName(spec, ref, subfolder)}.json`)
  }
}
