import {foldForSearch, matchesLanguage, matchesWords} from '../template/search.js'
import {discoverTemplates, type ListedTemplate} from './discover.js'
import type {Installation} from './installation.js'
import type {ListRequest} from './requests.js'
import {withRun} from './run.js'

export interface ListResult {
  templates: ListedTemplate[]
  /** Whether an old list stood in for one that could not be fetched. */
  stale: boolean
  warnings: string[]
}

export function listTemplates(installation: Installation, request: ListRequest): Promise<ListResult> {
  return withRun(installation, 'list', request, async (run) => {
    const {query = '', tags = [], language, topic, cached} = request
    const {cache, step} = run.services
    if (cached) run.listings.network = 'unwanted'
    const found = await step('Looking for templates', () => discoverTemplates(run, {query, tags, topic}))
    const downloaded = new Set(cached ? cache.fetched().flatMap(({name, spec}) => [name, spec]) : [])
    const isWanted = (entry: ListedTemplate): boolean =>
      matchesWords(entry, query) &&
      tags.every((tag) => entry.tags.map(foldForSearch).includes(foldForSearch(tag))) &&
      matchesLanguage(entry, language) &&
      (!cached || downloaded.has(entry.spec))
    return {templates: found.filter(isWanted), stale: run.isStale, warnings: run.warnings}
  })
}
