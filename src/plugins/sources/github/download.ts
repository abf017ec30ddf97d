import type {Context, Download} from '../../../pipeline/contract.js'
import {EXIT, isX402Error, type X402Error} from '../../../system/errors.js'
import {listOf} from '../../../system/text.js'
import {canBeRef, type GithubSource, gitUrlOf, isFullCommit, specOf} from './address.js'
import {GithubApi, statusOf} from './api.js'
import {commitOf} from './commits.js'
import {isNotFound, isRateLimit} from './failures.js'

type DownloadContext = Context<'download'>

/** Failures of git that add nothing to GitHub's own "not found". */
const NO_NEWS = /^git-(not-installed|access-denied|repository-not-found|unreachable|failed)$/

const isSourceError = (error: unknown): error is X402Error => isX402Error(error) && error.exitCode === EXIT.source

const zipballOf = ({host, fullName}: GithubSource, commit: string): string =>
  `${host.api}/repos/${fullName}/zipball/${commit}`

/** The copy of a commit that this name led to before, when only git could get it. */
function keptFromGit(source: GithubSource, {cache}: DownloadContext): Download | undefined {
  if (!isFullCommit(source.ref)) return undefined
  const commit = source.ref.toLowerCase()
  const keptFrom = (url: string): Download | undefined => cache.kept(url, (versions) => versions.includes(commit))
  const wasFetched = cache.fetched().some((it) => it.spec === specOf(source) && it.commit === commit)
  return wasFetched && !keptFrom(zipballOf(source, commit)) ? keptFrom(gitUrlOf(source)) : undefined
}

async function fromZipball(api: GithubApi, source: GithubSource, context: DownloadContext): Promise<Download> {
  const {ref} = source
  const commit = source.commit ?? (isFullCommit(ref) ? ref.toLowerCase() : await commitOf(api, source, ref))
  const url = zipballOf(source, commit)
  try {
    return await api.authorised((headers) =>
      context.next({kind: 'archive', url, headers, commit, handlesSubmodules: true}),
    )
  } catch (error) {
    // A full id was taken on trust, so it is only now that we ask whether it or the repository is missing.
    if (statusOf(error) === 404) await commitOf(api, source, commit)
    throw error
  }
}

/** The website's own archives of public repositories do not count against the API's quota. */
async function fromWebsite(limit: X402Error, source: GithubSource, context: DownloadContext): Promise<Download> {
  const {ref = 'HEAD', fullName, host} = source
  if (!canBeRef(ref)) throw limit
  const commit = source.commit ?? (isFullCommit(ref) ? ref.toLowerCase() : undefined)
  const name = commit ?? ref.split('/').map(encodeURIComponent).join('/')
  context.log.notice(`${limit.message} Trying the website's archive instead.`)
  try {
    const url = `${host.web}/${fullName}/archive/${name}.zip`
    return await context.next({kind: 'archive', url, commit, handlesSubmodules: true})
  } catch (error) {
    if (!isSourceError(error)) throw error
    throw Object.assign(limit, {message: `${limit.message} The website's archive failed too: ${error.message}`})
  }
}

/** An archive has an empty folder for each submodule; git has their files. */
async function withSubmodules(
  archive: Download,
  api: GithubApi,
  source: GithubSource,
  context: DownloadContext,
): Promise<Download> {
  const {path, commit, digest, submodules = []} = archive
  if (submodules.length > 0) {
    const login = api.token && {username: 'x-access-token', password: api.token.value}
    try {
      return await context.next({kind: 'git', url: gitUrlOf(source), ref: commit ?? source.ref, login})
    } catch (error) {
      if (!isSourceError(error)) throw error
      const reason = error.code === 'git-not-installed' ? 'Install git to get them.' : `${error.message} ${error.fix}`
      context.log.warn(`These submodules of ${specOf(source)} were left empty: ${listOf(submodules)}. ${reason}`)
    }
  }
  // GitHub keeps a commit's files the same, but not the bytes of its zip.
  return {path, commit, digest: commit && !context.options.checksum ? undefined : digest}
}

async function withGitLogin(notFound: X402Error, source: GithubSource, context: DownloadContext): Promise<Download> {
  context.log.notice(`${source.fullName} is private or does not exist. Trying git, which may have a login.`)
  try {
    return await context.next({kind: 'git', url: gitUrlOf(source), ref: source.ref})
  } catch (error) {
    if (!isSourceError(error) || !NO_NEWS.test(error.code)) throw error
    context.log.info(error.message)
    throw notFound
  }
}

export async function downloadFromGithub(source: GithubSource, context: DownloadContext): Promise<Download> {
  const kept = keptFromGit(source, context)
  if (kept) return kept
  const api = new GithubApi(source.host, context)
  let archive: Download
  try {
    archive = await fromZipball(api, source, context)
  } catch (error) {
    if (api.token) throw error
    if (isNotFound(error)) return withGitLogin(error, source, context)
    if (!isRateLimit(error)) throw error
    archive = await fromWebsite(error, source, context)
  }
  return withSubmodules(archive, api, source, context)
}
