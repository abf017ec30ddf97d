import {isTable} from '../../../system/documents/document.js'
import {EXIT, isX402Error, sourceError, type X402Error} from '../../../system/errors.js'
import {canBeRef, isFullCommit, type Repository} from './address.js'
import type {GithubApi} from './api.js'
import {refNotFound, repositoryEmpty, repositoryNotFound} from './failures.js'

/** The commit that `ref` names, or undefined if the repository has no such ref. */
export async function findCommit(api: GithubApi, repository: Repository, ref: string): Promise<string | undefined> {
  if (!canBeRef(ref)) return undefined
  const root = `/repos/${repository.fullName}`
  // With its slash as it is, a branch called `x/status` would be another endpoint.
  const response = await api.get(`${root}/commits/${encodeURIComponent(ref)}`, {
    headers: {accept: 'application/vnd.github.sha'},
    allow: [404, 409, 422],
  })
  if (response.status === 422) return undefined
  if (response.status === 409) throw repositoryEmpty(repository)
  if (response.status === 404) {
    // A wrong ref is usually a 422, but nothing promises that.
    if (ref !== 'HEAD' && (await api.get(root, {allow: [404]})).status !== 404) return undefined
    throw repositoryNotFound(repository, api.token)
  }
  // A proxy may drop the media type, and then the whole commit comes, as JSON.
  const text = response.text.trim()
  const answer = isFullCommit(text) ? {sha: text} : response.json()
  if (isTable(answer) && typeof answer.sha === 'string' && isFullCommit(answer.sha)) return answer.sha.toLowerCase()
  throw sourceError({
    code: 'github-reply-invalid',
    message: `${api.host.api} answered with something other than a commit.`,
    fix: 'Check X402_GITHUB_API_URL and any proxy.',
  })
}

async function namesOf(api: GithubApi, path: string): Promise<string[]> {
  try {
    const rows = (await api.get(`${path}?per_page=100`, {retries: 0})).json()
    return Array.isArray(rows)
      ? rows.flatMap((row) => (isTable(row) && typeof row.name === 'string' ? row.name : []))
      : []
  } catch (error) {
    // The names are only a hint.
    if (isX402Error(error) && error.exitCode === EXIT.source) return []
    throw error
  }
}

/** The error for a wrong ref, with the names that there are. */
export async function noSuchRef(api: GithubApi, repository: Repository, ref: string): Promise<X402Error> {
  const names = await Promise.all(['branches', 'tags'].map((it) => namesOf(api, `/repos/${repository.fullName}/${it}`)))
  return refNotFound(repository, ref, names.flat())
}

export async function commitOf(api: GithubApi, repository: Repository, ref = 'HEAD'): Promise<string> {
  const commit = await findCommit(api, repository, ref)
  if (commit === undefined) throw await noSuchRef(api, repository, ref)
  return commit
}
