import fs from 'node:fs'
import path from 'node:path'
import type {Download, GitSource, Services} from '../../../pipeline/contract.js'
import {EXIT, isX402Error} from '../../../system/errors.js'
import {limitError} from '../../../system/limits.js'
import {resolveInside} from '../../../system/paths.js'
import {checkOut, type Usage} from './checkout.js'
import {GitClient} from './client.js'
import {fetchRevision} from './fetch.js'
import {findLfsPointers} from './lfs.js'
import {parseRemote} from './remote.js'
import {findRevision, type Revision} from './revision.js'
import {listSubmodules, submoduleRemote} from './submodules.js'

/** Where a repository's files go: the template's own at `root`, a submodule's under `prefix`. */
interface Destination {
  root: string
  prefix: string
  depth: number
  usage: Usage
}

async function unpack(client: GitClient, revision: Revision, destination: Destination): Promise<string> {
  const {root, prefix, depth, usage} = destination
  const {log, limits} = client.services
  if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of submodules')
  log.info(`Fetching ${client.remote.label} at ${revision.id}`)
  const commit = await fetchRevision(client, revision)
  const folder = resolveInside(root, prefix) ?? path.join(root, prefix)
  fs.mkdirSync(folder, {recursive: true})
  const entries = await checkOut(client, commit, folder, usage)

  const pointers = findLfsPointers(folder, entries).map((file) => prefix + file)
  if (pointers.length > 0) {
    log.warn(
      `Git LFS contents were not fetched, so these files are only pointers: ${pointers.join(', ')}. ` +
        'Clone the template with Git LFS installed, and use that folder.',
    )
  }

  for (const submodule of await listSubmodules(client, commit, entries)) {
    const name = prefix + submodule.path
    try {
      const inner = new GitClient(submoduleRemote(client.remote, submodule), client.services)
      const pinned = {id: submodule.commit, idLength: submodule.commit.length}
      await unpack(inner, pinned, {...destination, prefix: `${name}/`, depth: depth + 1})
    } catch (error) {
      if (!isX402Error(error) || error.exitCode !== EXIT.source) throw error
      log.warn(`The submodule ${name} was left empty. ${error.message} ${error.fix}`)
    }
  }
  return commit
}

/** Fills the empty `folder` with a revision's files and submodules, and returns its commit. */
export function unpackRevision(client: GitClient, revision: Revision, folder: string): Promise<string> {
  return unpack(client, revision, {root: folder, prefix: '', depth: 0, usage: {entries: 0, bytes: 0}})
}

export async function downloadRepository(source: GitSource, services: Services): Promise<Download> {
  const client = new GitClient(parseRemote(source.url), services)
  const revision = await findRevision(client, source.ref || undefined)
  const folder = services.temporaryFolder()
  return {path: folder, commit: await unpackRevision(client, revision, folder)}
}
