import type {Services} from '../../../pipeline/contract.js'
import {EXIT, isX402Error} from '../../../system/errors.js'
import {GitClient} from '../git/client.js'
import {parseRemote} from '../git/remote.js'
import {listRefNames} from '../git/revision.js'
import {gitUrlOf, type Repository} from './address.js'
import {GithubApi} from './api.js'
import {findCommit, noSuchRef} from './commits.js'
import {isNotFound, isRateLimit, refNotFound} from './failures.js'

export interface PageRef {
  ref: string
  commit?: string
}

/** What the ref may be, shortest first: `a`, `a/b`, `a/b/c`. */
function candidatesOf(page: string[]): string[] {
  return page.map((_part, index) => page.slice(0, index + 1).join('/'))
}

export async function findPageRefWithGit(
  repository: Repository,
  page: string[],
  url: string,
  services: Services,
): Promise<PageRef> {
  const names = await listRefNames(new GitClient(parseRemote(url), services))
  const candidates = candidatesOf(page)
  const ref = candidates.find((it) => names.includes(it)) ?? candidates.find((it) => /^[\da-f]{4,}$/i.test(it))
  if (ref === undefined) throw refNotFound(repository, page[0] ?? '', names)
  return {ref}
}

/** Only the repository can tell where in `/tree/a/b/c` the ref ends and the folder begins. */
export async function findPageRef(repository: Repository, page: string[], services: Services): Promise<PageRef> {
  const api = new GithubApi(repository.host, services)
  const [first = ''] = page
  try {
    for (const ref of candidatesOf(page)) {
      const commit = await findCommit(api, repository, ref)
      if (commit) return {ref, commit}
    }
    throw await noSuchRef(api, repository, first)
  } catch (error) {
    if (api.token || !(isNotFound(error) || isRateLimit(error))) throw error
    try {
      return await findPageRefWithGit(repository, page, gitUrlOf(repository), services)
    } catch (gitError) {
      if (!isX402Error(gitError) || gitError.exitCode !== EXIT.source || gitError.code.endsWith('ref-not-found'))
        throw gitError
      // Most refs have one part, and the download fails if this one has more.
      if (isRateLimit(error)) return {ref: first}
      throw error
    }
  }
}
