import type {Services} from '../../../pipeline/contract.js'
import type {TemplateEntry} from '../../../system/cache/types.js'
import {usageError} from '../../../system/errors.js'
import {DEFAULT_TOPIC} from '../../../template/search.js'
import {configuredHost} from './host.js'
import type {SearchState} from './search-pages.js'

/** GitHub's own rule. Anything else could add terms to the query. */
const TOPIC = /^[a-z\d][a-z\d-]{0,49}$/

/** Every repository with the topic, most stars first. */
export async function searchTopic(given: string, services: Services): Promise<TemplateEntry[]> {
  const topic = given.toLowerCase()
  if (!TOPIC.test(topic)) {
    throw usageError({
      code: 'topic-invalid',
      message: `GitHub was not searched, because ${JSON.stringify(given)} is not a topic.`,
      fix: 'Give --topic one word of at most 50 letters, digits and hyphens, such as cargo-generate.',
    })
  }
  const {cache, log} = services
  const host = configuredHost()
  const path = `/search/repositories?q=topic:${topic}&sort=stars&order=desc&per_page=100`
  const key = {label: 'GitHub', id: host.api + path, isMain: topic === DEFAULT_TOPIC}
  const {templates, state} = await cache.listing(key, async (previous) =>
    (await import('./search-pages.js')).fetchPages(host, path, previous, services),
  )
  const gap = (state as Partial<SearchState> | null | undefined)?.gap
  if (typeof gap === 'string') log.warn(gap)

  // GitHub ignores case, so a template that was fetched under another spelling is the same one.
  const spellings = new Map(cache.fetched().map(({spec}) => [spec.toLowerCase(), spec]))
  return templates.map((entry) => ({...entry, spec: spellings.get(entry.spec.toLowerCase()) ?? entry.spec}))
}
