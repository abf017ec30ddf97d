import {Catalogue, type FetchedTemplate} from '../system/cache/catalogue.js'
import type {Metadata} from '../template/model.js'
import type {Download, ResolveInput, Source} from './contract.js'
import type {Run} from './run.js'

/** The source and the download that a run ends up with, and how it was asked for. */
export interface Fetch {
  typed: ResolveInput
  source: Pick<Source, 'name' | 'subfolder' | 'floating'> & {spec: string; ref?: string}
  download: Download
  /** Served from the catalogue, without asking the source. */
  isReused?: boolean
}

export function shortNameOf({name, spec, subfolder}: Fetch['source']): string {
  const lastPart = (subfolder || spec.replace(/[?#].*/s, '')).split(/[/\\:]/).findLast(Boolean) ?? spec
  return name ?? lastPart.replace(/\.(git|zip|tar|tar\.gz|tgz|sane)$/i, '')
}

/** Notes a download in the cache, so that it can be listed and used by its short name or with `--offline`. */
export function remember(run: Run, {typed, source, download, isReused}: Fetch, metadata: Metadata): void {
  const id = run.downloads.idOf(download.path)
  if (id === undefined || isReused) return
  const {spec, ref, floating, subfolder} = source
  const {description, authors, language, tags} = metadata
  const {commit, digest} = download
  new Catalogue(run.installation.cacheDir).add({
    ...{name: shortNameOf(source), spec, ref, floating, subfolder, typed, download: id, commit, digest},
    ...{description, author: authors?.[0], language, tags, fetchedAt: new Date().toISOString()},
  })
}

/** The templates in the catalogue that `wanted` names in full, as it did when they were fetched. */
export function fetchedAs(run: Run, wanted: ResolveInput): FetchedTemplate[] {
  return new Catalogue(run.installation.cacheDir).all().flatMap((kept) => {
    const isRef = (ref?: string): boolean => ref === wanted.ref || (!!wanted.ref && wanted.ref === kept.commit)
    if (kept.typed.spec === wanted.spec && isRef(kept.typed.ref) && kept.typed.subfolder === wanted.subfolder)
      return kept
    // A download holds the whole source, so any subfolder of it will do.
    return kept.spec === wanted.spec && isRef(kept.ref) ? {...kept, subfolder: wanted.subfolder} : []
  })
}

/** The first of `candidates` whose files are still there and sound. */
export function reuse(run: Run, typed: ResolveInput, candidates: FetchedTemplate[]): Fetch | undefined {
  for (const {download: id, name, spec, ref, floating, subfolder} of candidates) {
    const download = run.downloads.find(id, true)
    if (download) return {typed, source: {name, spec, ref, floating, subfolder}, download, isReused: true}
  }
  return undefined
}
