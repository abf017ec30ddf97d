import fs from 'node:fs'
import path from 'node:path'
import {Catalogue, CATALOGUE_FOLDER, type FetchedTemplate} from '../system/cache/catalogue.js'
import {discardCopy, DOWNLOADS_FOLDER, DownloadStore} from '../system/cache/downloads.js'
import {namesIn} from '../system/cache/files.js'
import {LISTS_FOLDER, MAIN_LIST} from '../system/cache/listings.js'
import {messageOf, sourceError, targetError} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {removeTree} from '../system/scratch.js'
import type {Installation} from './installation.js'

export interface CachedTemplate extends Pick<
  FetchedTemplate,
  'name' | 'spec' | 'ref' | 'subfolder' | 'commit' | 'digest' | 'fetchedAt'
> {
  bytes: number
}

export interface CacheContents {
  path: string
  templates: CachedTemplate[]
}

export interface ClearedCache {
  path: string
  /** The short names of the templates removed. */
  removed: string[]
}

/** Written by bin/code-cache.js. */
const CODE_FOLDER = 'code'

/** A list, a catalogue entry, or the unfinished write of one. */
const OUR_FILE = /^[\da-f]{32}\.json(\.part-[\w-]+)?$/

function openStore({cacheDir}: Installation): DownloadStore {
  return new DownloadStore({cacheDir, warn() {}, temporaryFolder: () => cacheDir})
}

export function listCache(installation: Installation): CacheContents {
  const store = openStore(installation)
  const templates = new Map<string, CachedTemplate>()
  for (const {name, spec, ref, subfolder, commit, digest, fetchedAt, download} of new Catalogue(
    installation.cacheDir,
  ).all()) {
    const bytes = store.sizeOf(download)
    const key = JSON.stringify([spec, ref, subfolder])
    if (bytes !== undefined && !templates.has(key))
      templates.set(key, {name, spec, ref, subfolder, commit, digest, fetchedAt, bytes})
  }
  return {path: installation.cacheDir, templates: [...templates.values()]}
}

function filesOfOurs(installation: Installation): string[] {
  const ourFilesIn = (folder: string, pattern: RegExp): string[] =>
    namesIn(path.join(installation.cacheDir, folder))
      .filter((name) => pattern.test(name))
      .map((name) => path.join(installation.cacheDir, folder, name))
  return [
    ...ourFilesIn('.', new RegExp(`^${MAIN_LIST.replace('.', '\\.')}(\\.part-[\\w-]+)?$`)),
    ...ourFilesIn(CODE_FOLDER, /^[a-z-]*\.v8-[\w.-]+$/),
    ...ourFilesIn(LISTS_FOLDER, OUR_FILE),
    ...ourFilesIn(CATALOGUE_FOLDER, OUR_FILE),
  ]
}

function remove(paths: readonly string[], removeOne = removeTree): void {
  for (const target of paths) {
    try {
      removeOne(target)
    } catch (error) {
      throw targetError({
        code: 'write-failed',
        message: `${target} cannot be removed: ${messageOf(error)}`,
        fix: 'Check who owns the cache folder.',
        cause: error,
      })
    }
  }
}

/** Goes by our own file names, never by folder: `X402_CACHE_DIR` may point at one that holds other things. */
export function clearCache(installation: Installation, name?: string): ClearedCache {
  const {cacheDir} = installation
  const catalogue = new Catalogue(cacheDir)
  const all = catalogue.all()
  const doomed = all.filter((it) => name === undefined || [it.name, it.spec, it.typed.spec].includes(name))
  const store = openStore(installation)
  store.sweep()
  if (name === undefined) {
    remove(filesOfOurs(installation))
    remove(store.copies(), discardCopy)
  } else if (doomed.length === 0) {
    throw sourceError({
      code: 'template-not-found',
      message: `No cached template is called ${JSON.stringify(name)}.`,
      fix: `${didYouMean(
        name,
        all.map((it) => it.name),
      )}Run "x402 cache:list" for the names.`,
    })
  } else {
    // Another subfolder of the same download may still need it.
    const needed = new Set(all.filter((it) => !doomed.includes(it)).map((it) => it.download))
    const ids = new Set(doomed.flatMap((it) => [it.download, ...it.earlier]).filter((id) => !needed.has(id)))
    remove(doomed.map((it) => catalogue.fileOf(it)))
    remove(store.copies(ids), discardCopy)
  }
  for (const folder of [CODE_FOLDER, LISTS_FOLDER, CATALOGUE_FOLDER, DOWNLOADS_FOLDER]) {
    try {
      fs.rmdirSync(path.join(cacheDir, folder))
    } catch {
      // It is gone already, or still holds something.
    }
  }
  return {path: cacheDir, removed: [...new Set(doomed.map((it) => it.name))]}
}
