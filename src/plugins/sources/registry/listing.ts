import type {Services} from '../../../pipeline/contract.js'
import {keyName} from '../../../system/cache/files.js'
import type {Listing, TemplateEntry} from '../../../system/cache/types.js'
import {isTable} from '../../../system/documents/document.js'
import {EXIT, isX402Error, type X402Error} from '../../../system/errors.js'
import {parseAddress, shownUrl} from '../../../system/http/address.js'
import {headersFor, type NamedRegistry, withTokenHint} from './access.js'
import type {Index} from './read-index.js'

const MOST_WARNINGS = 10

interface KeptIndex extends Index {
  etag?: string
}

export interface LoadedIndex extends Index {
  templates: TemplateEntry[]
  /** Why an old copy stands in, if the registry was asked and failed. */
  failure?: X402Error
}

function keptIndex(listing?: Listing): KeptIndex | undefined {
  const {entries, flaws, etag = ''} = isTable(listing?.state) ? listing.state : {}
  const allHave = (list: unknown, ...keys: string[]): boolean =>
    Array.isArray(list) && list.every((item) => isTable(item) && keys.some((key) => typeof item[key] === 'string'))
  const isSound = allHave(entries, 'name') && allHave(entries, 'git', 'checksum') && allHave(flaws, 'text')
  return isSound && typeof etag === 'string' ? (listing?.state as KeptIndex) : undefined
}

async function fetchListing(registry: NamedRegistry, {http, limits}: Services, previous?: Listing): Promise<Listing> {
  const etag = keptIndex(previous)?.etag
  const response = await http.get(registry.url, {
    headers: {accept: 'application/json', ...headersFor(registry, registry.url), ...(etag && {'if-none-match': etag})},
    allow: etag ? [304] : [],
  })
  if (previous && response.status === 304) return previous
  const index = await (await import('./read-index.js')).readIndex(response, limits)
  const templates = index.entries.map(({name, description, author, language, tags, checksum}) => ({
    ...{name, spec: `${registry.name}:${name}`},
    ...{description, author, language, tags, digest: checksum},
  }))
  return {templates, state: {...index, etag: response.headers.etag}}
}

/** With `revalidate`, the registry is asked even if the cached copy is fresh. */
export async function loadIndex(registry: NamedRegistry, services: Services, revalidate = false): Promise<LoadedIndex> {
  const url = parseAddress(registry.url)
  // The query may tell two indexes apart, and may be a token, so it counts only by its hash.
  const id = `${shownUrl(url)} ${keyName(registry.name, url.search)}`
  let failure: X402Error | undefined
  const listing = await services.cache.listing({label: `the registry ${registry.name}`, id, revalidate}, (previous) =>
    fetchListing(registry, services, previous).catch((error: unknown) => {
      if (isX402Error(error)) failure = error
      throw withTokenHint(error, registry)
    }),
  )
  const {entries = [], flaws = []} = keptIndex(listing) ?? {}
  return {templates: listing.templates, entries, flaws, failure}
}

async function listRegistry(registry: NamedRegistry, services: Services): Promise<TemplateEntry[]> {
  const {warn} = services.log
  try {
    const {templates, flaws} = await loadIndex(registry, services)
    for (const {text} of flaws.slice(0, MOST_WARNINGS)) warn(text)
    if (flaws.length > MOST_WARNINGS)
      warn(`The registry ${registry.name} has ${flaws.length} faulty entries or keys in all.`)
    return templates
  } catch (error) {
    if (!isX402Error(error) || error.exitCode !== EXIT.source) throw error
    warn(`The registry ${registry.name} cannot be listed. ${error.message} ${error.fix}`)
    return []
  }
}

export async function listRegistries(services: Services): Promise<TemplateEntry[]> {
  const lists = [...services.config.registries].map(([name, registry]) => listRegistry({...registry, name}, services))
  return (await Promise.all(lists)).flat()
}
