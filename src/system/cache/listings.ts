import path from 'node:path'
import {isTable} from '../documents/document.js'
import {EXIT, isX402Error, sourceError} from '../errors.js'
import {keyName, readCacheFile, writeCacheFile} from './files.js'
import type {Cache, Listing, ListingKey, TemplateEntry} from './types.js'

export const MAIN_LIST = 'templates.json'
export const LISTS_FOLDER = 'lists'

export interface ListingPolicy {
  cacheDir: string
  ttlSeconds: number
  refresh: boolean
  /** `forbidden` is `--offline`; `unwanted` takes whatever is kept, of any age, without a word. */
  network: 'allowed' | 'forbidden' | 'unwanted'
  /** Told why an old list is being used. */
  onStale(warning: string): void
}

function isEntry(value: unknown): value is TemplateEntry {
  return isTable(value) && typeof value.name === 'string' && typeof value.spec === 'string'
}

function readListing(file: string, id: string): (Listing & {updated: number}) | undefined {
  const {last_updated: lastUpdated, source = id, templates, state} = readCacheFile(file) ?? {}
  const updated = typeof lastUpdated === 'string' ? Date.parse(lastUpdated) : NaN
  if (source !== id || Number.isNaN(updated) || !Array.isArray(templates) || !templates.every(isEntry)) return undefined
  return {templates, state, updated}
}

export function createListings(policy: ListingPolicy): Cache['listing'] {
  const fileOf = ({id, isMain}: ListingKey): string =>
    path.join(policy.cacheDir, isMain ? MAIN_LIST : path.join(LISTS_FOLDER, `${keyName(id)}.json`))

  return async (key, fetch) => {
    const file = fileOf(key)
    const kept = readListing(file, key.id)
    if (policy.network === 'unwanted') return kept ?? {templates: []}
    // A list from the future means that the clock has been wrong, so it is not fresh.
    const age = Date.now() - (kept?.updated ?? -Infinity)
    if (kept && !policy.refresh && !key.revalidate && age >= 0 && age < policy.ttlSeconds * 1000) return kept
    try {
      if (policy.network === 'forbidden') {
        throw sourceError({
          code: 'offline',
          message: `Templates from ${key.label} cannot be fetched with --offline.`,
          fix: 'Run without it to get the newest.',
        })
      }
      const {templates, state} = await fetch(kept)
      writeCacheFile(file, {last_updated: new Date().toISOString(), source: key.id, templates, state})
      return {templates, state}
    } catch (error) {
      if (!kept || !isX402Error(error) || error.exitCode !== EXIT.source) throw error
      const since = new Date(kept.updated)
        .toISOString()
        .replace(/:\d\d\.\d+Z$/, ' UTC')
        .replace('T', ' ')
      policy.onStale(`The list from ${key.label} is stale: it is from ${since}. ${error.message} ${error.fix}`)
      return kept
    }
  }
}
