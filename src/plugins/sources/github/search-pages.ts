import type {Services} from '../../../pipeline/contract.js'
import type {Listing, TemplateEntry} from '../../../system/cache/types.js'
import {isTable} from '../../../system/documents/document.js'
import {EXIT, isX402Error, sourceError} from '../../../system/errors.js'
import {DEFAULT_LIMITS} from '../../../system/limits.js'
import {GithubApi} from './api.js'
import type {Host} from './host.js'

/** What is remembered of one page, so that a 304 can stand for it. */
interface PageNote {
  path: string
  etag?: string
  specs: string[]
  next?: string
  total: number
}

interface Page {
  note: PageNote
  entries: TemplateEntry[]
  isIncomplete?: boolean
}

export interface SearchState {
  pages: PageNote[]
  /** Why the list may lack some templates. */
  gap?: string
}

/** Asking past this gets a 422. */
const MOST_RESULTS = 1000
/** Enough for the cap even at GitHub's default of 30 a page, and an end to links that go in a circle. */
const MOST_PAGES = 34
/** Without a network, `list` should soon get on with what it has. */
const FIRST_REPLY_MS = 3000

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)

function entryOf(item: unknown): TemplateEntry | [] {
  if (!isTable(item)) return []
  const [spec, author, name] = /^([\w-]+)\/([\w.-]+)$/.exec(textOf(item.full_name) ?? '') ?? []
  if (name === undefined) return []
  return {
    name,
    spec: `gh:${spec}`,
    description: textOf(item.description),
    author,
    updatedAt: typeof item.pushed_at === 'string' ? item.pushed_at : undefined,
    stars: typeof item.stargazers_count === 'number' ? item.stargazers_count : null,
    language: textOf(item.language),
    tags: Array.isArray(item.topics) ? item.topics.flatMap((topic) => textOf(topic) ?? []) : [],
  }
}

/** The pages of the last search that can be put together again, by path. */
function keptPages(previous: Listing | undefined): Map<string, Page> {
  const bySpec = new Map(previous?.templates.map((entry) => [entry.spec, entry]))
  const notes: unknown = isTable(previous?.state) && previous.state.pages
  const pages = (Array.isArray(notes) ? (notes as (PageNote | null)[]) : []).flatMap((note) => {
    if (!note || !/^[ -~]+$/.test(textOf(note.etag) ?? '') || !Array.isArray(note.specs)) return []
    const entries = note.specs.flatMap((spec) => bySpec.get(spec) ?? [])
    return entries.length === note.specs.length ? {note, entries} : []
  })
  return new Map(pages.map((page) => [page.note.path, page]))
}

async function fetchPage(api: GithubApi, path: string, kept: Page | undefined, timeoutMs?: number): Promise<Page> {
  const etag = kept?.note.etag
  const conditional = etag ? {headers: {'if-none-match': etag}, allow: [304]} : {}
  const response = await api.get(path, {...conditional, timeoutMs, retries: 0})
  if (kept && response.status === 304) return kept
  const body = response.json()
  if (!isTable(body) || !Array.isArray(body.items)) {
    throw sourceError({
      code: 'github-reply-invalid',
      message: `${api.host.api} answered with something other than search results.`,
      fix: 'Check X402_GITHUB_API_URL and any proxy.',
    })
  }
  const entries = body.items.flatMap(entryOf)
  const isIncomplete = body.incomplete_results === true
  const note: PageNote = {
    path,
    etag: isIncomplete ? undefined : response.headers.etag,
    specs: entries.map(({spec}) => spec),
    // Only the link's query is taken, so that no link can lead the token elsewhere.
    next: response.next && path.replace(/\?.*/, '') + new URL(response.next).search,
    total: Number(body.total_count) || 0,
  }
  return {note, entries, isIncomplete}
}

function gapIn(pages: Page[]): string | undefined {
  const total = pages[0]?.note.total ?? 0
  if (pages.some((page) => page.isIncomplete))
    return "GitHub's search timed out, so its list may be incomplete. Run x402 list --refresh to ask again."
  return total > MOST_RESULTS ? `GitHub lists only the 1,000 most starred of the ${total} templates.` : undefined
}

export async function fetchPages(
  host: Host,
  firstPath: string,
  previous: Listing | undefined,
  services: Services,
): Promise<Listing> {
  const api = new GithubApi(host, services)
  const kept = keptPages(previous)
  // A limit that the user chose holds here too, as the warning about a timeout says.
  const patience = services.limits.network_seconds === DEFAULT_LIMITS.network_seconds ? FIRST_REPLY_MS : undefined
  const pages: Page[] = []
  let [path, count]: [string | undefined, number] = [firstPath, 0]
  let gap: string | undefined
  try {
    while (path && count < MOST_RESULTS && pages.length < MOST_PAGES) {
      const page: Page = await fetchPage(api, path, kept.get(path), pages.length === 0 ? patience : undefined)
      pages.push(page)
      count += page.entries.length
      path = page.note.next
    }
  } catch (error) {
    // An old list that is whole beats a part of a new one, which beats nothing.
    if (previous || pages.length === 0 || !isX402Error(error) || error.exitCode !== EXIT.source) throw error
    gap = `The list from GitHub ends after ${count} templates; x402 list --refresh asks again. ${error.message}`
  }
  // A repository that gains a star between two requests can be on both pages.
  const bySpec = new Map(pages.flatMap(({entries}) => entries).map((entry) => [entry.spec, entry]))
  const state: SearchState = {pages: pages.map(({note}) => note), gap: gap ?? gapIn(pages)}
  return {templates: [...bySpec.values()].sort((a, b) => (b.stars ?? 0) - (a.stars ?? 0)), state}
}
