import type {Download, GitSource, Services} from '../../../pipeline/contract.js'
import type {DownloadFacts} from '../../../system/cache/types.js'
import {EXIT, isX402Error} from '../../../system/errors.js'
import {limitError} from '../../../system/limits.js'
import {checkOut} from './checkout.js'
import {GitClient} from './client.js'
import {TOO_LARGE} from './failures.js'
import {fetchRevision} from './fetch.js'
import {findLfsPointers} from './lfs.js'
import {parseRemote} from './remote.js'
import {findRevision} from './revision.js'
import {listSubmodules, submoduleFolder, submoduleRemote} from './submodules.js'

type Gaps = Required<Pick<DownloadFacts, 'warnings' | 'isPartial'>>

/** Where a repository's files go: `prefix` is the path of `folder` within the template. */
interface Destination {
  folder: string
  prefix: string
  depth: number
  gaps: Gaps
}

async function unpack(client: GitClient, commit: string, destination: Destination): Promise<void> {
  const {folder, prefix, depth, gaps} = destination
  const {limits} = client.services
  if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of submodules')
  const entries = await checkOut(client, commit, folder)

  const pointers = findLfsPointers(folder, entries).map((file) => prefix + file)
  if (pointers.length > 0) {
    gaps.warnings.push(
      `Git LFS contents were not fetched, so these files are only pointers: ${pointers.join(', ')}. ` +
        'Clone the template with Git LFS installed, and use that folder.',
    )
  }

  for (const submodule of await listSubmodules(client, commit, entries)) {
    const name = prefix + submodule.path
    try {
      const inner = new GitClient(
        submoduleRemote(client.remote, submodule),
        client.services,
        client.logins,
        client.usage,
      )
      const pinned = await fetchRevision(inner, {id: submodule.commit, idLength: submodule.commit.length})
      await unpack(inner, pinned, {
        gaps,
        folder: submoduleFolder(folder, submodule),
        prefix: `${name}/`,
        depth: depth + 1,
      })
    } catch (error) {
      if (!isX402Error(error) || error.exitCode !== EXIT.source || error.code === TOO_LARGE) throw error
      gaps.isPartial = true
      gaps.warnings.push(`The submodule ${name} was left empty. ${error.message} ${error.fix}`)
    }
  }
}

/** Fills the empty `folder` with a fetched commit's files and submodules. */
async function fill(client: GitClient, commit: string, folder: string): Promise<DownloadFacts> {
  const gaps: Gaps = {warnings: [], isPartial: false}
  await unpack(client, commit, {folder, prefix: '', depth: 0, gaps})
  return {commit, versions: [commit], ...gaps}
}

export async function downloadRepository({url, ref, login}: GitSource, services: Services): Promise<Download> {
  const {cache, log} = services
  const remote = parseRemote(url)
  const isLocal = remote.transport === 'file'
  const keptAt = (id: string): Download | undefined =>
    isLocal ? undefined : cache.kept(remote.label, (versions) => versions.includes(id))
  const kept = ref && keptAt(ref.toLowerCase())
  if (kept) return kept

  const client = new GitClient(remote, services)
  if (login && remote.transport.startsWith('http')) client.logins.lend(remote.url, login)
  const revision = await findRevision(client, ref || undefined)
  const listed = keptAt(revision.id)
  if (listed) return listed

  // The key is what arrived: an id may have been short, and a branch may have moved since it was listed.
  const commit = await fetchRevision(client, revision)
  if (!isLocal) return cache.download({source: remote.label, version: commit}, (folder) => fill(client, commit, folder))
  const folder = services.temporaryFolder()
  for (const warning of (await fill(client, commit, folder)).warnings ?? []) log.warn(warning)
  return {path: folder, commit}
}
