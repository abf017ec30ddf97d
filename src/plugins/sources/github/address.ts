import type {CustomSource} from '../../../pipeline/contract.js'
import {parseShorthand} from '../shorthand.js'
import {configuredHost, type Host, hostAt, isConfigured} from './host.js'

export interface Repository {
  host: Host
  /** `owner/repo`. */
  fullName: string
}

export interface GithubSource extends CustomSource, Repository {
  kind: 'github'
  /** What `ref` names, if that is known already. */
  commit?: string
}

export interface Address extends Repository {
  ref?: string
  subfolder?: string
  /** The end of a page's URL: a ref and then a folder, either of which may have several parts. */
  page?: string[]
}

const REPOSITORY_PATH =
  /^\/([\w-]+\/(?!\.+(?:\.git)*(?:\/|$))[\w.-]+?)(?:\.git)*(?:\/+|\/(tree|blob|commit|releases\/tag)\/([^/].*))?$/

/** The name that is recorded, cached and listed. */
export function specOf({host, fullName}: Repository): string {
  return isConfigured(host) ? `gh:${fullName}` : `${host.web}/${fullName}`
}

export function gitUrlOf({host, fullName}: Repository): string {
  return `${host.web}/${fullName}.git`
}

export function isFullCommit(ref: string | undefined): ref is string {
  return /^[\da-f]{40}$/i.test(ref ?? '')
}

/** Git's rules for the names of refs, which also keep one from leading to another path of the API. */
export function canBeRef(ref: string): boolean {
  return !/(^|\/)(\.|\/|$)|\.\.|[\p{Cc} ~^:?*[\\]/u.test(ref)
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

function parsePage(spec: string): Address | undefined {
  const url = URL.canParse(spec) ? new URL(spec) : undefined
  // A URL with a login of its own is meant for git.
  const host = url && !url.username && !url.password ? hostAt(url.origin) : undefined
  const [, fullName, view, rest = ''] = REPOSITORY_PATH.exec(url?.pathname ?? '') ?? []
  if (!url || !host || !fullName) return undefined
  // On a page, the fragment is a place in the text; `#readme` is the one that GitHub puts on a repository's own.
  const fragment = /^#readme(-ov-file)?$/.test(url.hash) ? '' : decode(url.hash.slice(1))
  if (view === undefined) return {host, fullName, ref: fragment || undefined}
  const page = decode(rest).split('/').filter(Boolean)
  if (view === 'tree') return {host, fullName, page}
  if (view !== 'blob') return {host, fullName, ref: page.join('/')}
  // The page of a file, such as the manifest, stands for its folder. An archive's does not.
  return page.length > 1 && !/\.(zip|tar|tar\.gz|tgz)$/i.test(rest)
    ? {host, fullName, page: page.slice(0, -1)}
    : undefined
}

/** Undefined for a URL that is not that of a repository on a GitHub that we know. */
export function parseAddress(spec: string): Address | undefined {
  if (/^https?:/i.test(spec)) return parsePage(spec)
  const {repository, ref, subfolder} = parseShorthand(spec)
  return {host: configuredHost(), fullName: repository, ref, subfolder}
}
