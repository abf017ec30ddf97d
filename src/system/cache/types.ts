/** A template that `list` can show. */
export interface TemplateEntry {
  name: string
  /** What to give `create`. */
  spec: string
  description?: string
  author?: string
  stars?: number | null
  language?: string
  tags?: string[]
  /** When its source last changed, or the digest of its newest archive: either shows that a cached copy is behind. */
  updatedAt?: string
  digest?: string
}

export interface Listing {
  templates: TemplateEntry[]
  /** Any JSON that helps the next fetch, such as ETags. Never a token. */
  state?: unknown
}

export interface ListingKey {
  /** What was listed, for messages: "GitHub", "the registry acme". */
  label: string
  /** Tells this list from all others: a URL without credentials, say. */
  id: string
  /** The main list is kept as templates.json. */
  isMain?: boolean
  /** Fetch it even while it is fresh, as `--refresh` does. */
  revalidate?: boolean
}

export interface DownloadKey {
  /** Where it comes from, without credentials. A commit is trusted only for the source that named it. */
  source: string
  /** A commit or a digest. */
  version: string
}

/** What there is to remember about a download besides its files. */
export interface DownloadFacts {
  commit?: string
  digest?: string
  /** The commits and digests by which `kept` finds it. */
  versions?: string[]
  /** Folders that an archive leaves empty and git would fill. */
  submodules?: string[]
  /** Shown now, and again each time it is used. */
  warnings?: string[]
  /** Something could not be fetched this time, so this copy will only serve `--offline`. */
  isPartial?: boolean
}

export interface CachedDownload extends Pick<DownloadFacts, 'commit' | 'digest' | 'submodules'> {
  path: string
}

/** A template that was fetched once. `name` is its short name. */
export interface FetchedEntry extends TemplateEntry, Pick<DownloadFacts, 'commit'> {
  ref?: string
  subfolder?: string
  /** The request as it was typed, since reading some forms needs the network. */
  typed: {spec: string; ref?: string; subfolder?: string}
  fetchedAt: string
}

/** Safe for several runs at once. Whatever is damaged or cannot be written counts as a miss. */
export interface Cache {
  /**
   * The list kept under `key` while it is fresh, else what `fetch` gives. If that fails, or with `--offline`, an old
   * list is used and the result is marked stale; with no old list, the error is thrown.
   */
  listing(key: ListingKey, fetch: (previous?: Listing) => Promise<Listing>): Promise<Listing>
  /** The files kept under `key`; on a miss, `fill` first puts them into the empty folder that it is given. */
  download(key: DownloadKey, fill: (folder: string) => Promise<DownloadFacts>): Promise<CachedDownload>
  /** A download from `source` whose `versions` will do, whatever key it is kept under. */
  kept(source: string, willDo: (versions: string[]) => boolean): CachedDownload | undefined
  /** Newest first. */
  fetched(): FetchedEntry[]
}
