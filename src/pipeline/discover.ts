import type {TemplateEntry} from '../system/cache/types.js'
import {DEFAULT_TOPIC} from '../template/search.js'
import type {DiscoverInput} from './contract.js'
import type {Run} from './run.js'

/** Every key is there, so that a script need not test for one. */
export interface ListedTemplate {
  name: string
  description: string
  spec: string
  author: string
  /** Null where the source has no such thing. */
  stars: number | null
  language: string
  tags: string[]
  /** A cached copy exists, and its source has changed since. */
  outdated: boolean
}

const text = (value: unknown): string => (typeof value === 'string' ? value : '')

function complete({name, description, spec, author, stars, language, tags}: TemplateEntry): ListedTemplate {
  return {
    name,
    description: text(description),
    spec,
    author: text(author),
    stars: typeof stars === 'number' ? stars : null,
    language: text(language),
    tags: Array.isArray(tags) ? tags.map(text) : [],
    outdated: false,
  }
}

/** What all plugins know of, one entry for each `spec`: the first one's, with its gaps filled from the others. */
export async function discoverTemplates(run: Run, input: Partial<DiscoverInput> = {}): Promise<ListedTemplate[]> {
  const {query = '', tags = [], topic = DEFAULT_TOPIC} = input
  const bySpec = new Map<string, ListedTemplate>()
  const found = await run.driver.discover({query, tags, topic})
  for (const entry of found.map(complete)) {
    const first = bySpec.get(entry.spec)
    if (!first) bySpec.set(entry.spec, entry)
    else {
      for (const key of ['description', 'author', 'language'] as const) first[key] ||= entry[key]
      first.stars ??= entry.stars
      first.tags = [...new Set([...first.tags, ...entry.tags])]
    }
  }
  const copies = run.services.cache.fetched()
  for (const {spec, updatedAt, digest} of found) {
    const copy = copies.find((kept) => kept.spec === spec && kept.typed.ref === undefined)
    const isBehind =
      copy && (digest ? digest !== copy.digest : Date.parse(updatedAt ?? '') > Date.parse(copy.fetchedAt))
    if (isBehind) Object.assign(bySpec.get(spec) ?? {}, {outdated: true})
  }
  return [...bySpec.values()]
}
