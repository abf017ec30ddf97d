import fs from 'node:fs'
import type {ArchiveSource, Download, Services} from '../../../pipeline/contract.js'
import {unpackArchive} from '../../../system/archive/unpack.js'
import type {CachedDownload} from '../../../system/cache/types.js'
import {errnoOf, messageOf, sourceError} from '../../../system/errors.js'
import {type Checksum, FileDigests, parseChecksum} from './checksum.js'
import {findEmptySubmodules, lfsWarnings, submoduleWarning} from './gaps.js'
import {type ArchiveLocation, locate} from './location.js'

function checkReadable(file: string): void {
  try {
    if (!fs.statSync(file).isFile()) throw new Error('it is not a plain file.')
    fs.accessSync(file, fs.constants.R_OK)
  } catch (error) {
    const isMissing = errnoOf(error) === 'ENOENT'
    throw sourceError({
      code: isMissing ? 'archive-not-found' : 'archive-unreadable',
      message: `The archive ${file} ${isMissing ? 'does not exist.' : `cannot be read: ${messageOf(error)}`}`,
      fix: isMissing ? 'Check its path.' : 'Check its path and its permissions.',
    })
  }
}

/** A checksum names the very bytes. A commit does not: a host may pack the same files anew. */
function findKept(
  {commit}: ArchiveSource,
  label: string,
  checksums: Checksum[],
  {cache}: Services,
): CachedDownload | undefined {
  if (checksums.length === 0 && !commit) return undefined
  return cache.kept(label, (versions) =>
    checksums.length === 0
      ? versions.some((version) => version === commit)
      : checksums.every(({digests}) => digests.some((digest) => versions.includes(digest))),
  )
}

async function fetchAndUnpack(
  source: ArchiveSource,
  {label, file: local}: ArchiveLocation,
  checksums: Checksum[],
  services: Services,
): Promise<CachedDownload> {
  const {cache, limits, signal} = services
  if (local !== undefined) checkReadable(local)
  const {file, digest: sha256} =
    local === undefined
      ? await services.http.download(source.url, {headers: source.headers})
      : {file: local, digest: undefined}
  const digests = new FileDigests(file, sha256)
  for (const checksum of checksums) digests.verify(checksum, label)

  const digest = digests.of('sha256')
  return cache.download({source: label, version: `${digest} ${source.commit ?? ''}`}, async (folder) => {
    const warnings: string[] = []
    const warn = (message: string): void => void warnings.push(message)
    const {files, commit: noted} = await services.step('Unpacking', () =>
      unpackArchive(file, folder, {limits, signal, warn, label}),
    )
    const commit = source.commit ?? noted
    return {
      commit,
      digest,
      versions: [...digests.all(), ...(commit ? [commit] : [])],
      submodules: findEmptySubmodules(folder, files),
      warnings: [...warnings, ...lfsWarnings(folder, files)],
    }
  })
}

export async function downloadArchive(source: ArchiveSource, services: Services): Promise<Download> {
  const location = locate(source.url)
  const checksums = [source.checksum, services.options.checksum].flatMap((written) =>
    written === undefined ? [] : parseChecksum(written, location.label),
  )
  // A file on this machine is always read, so that a change to it is noticed.
  const kept = location.file === undefined ? findKept(source, location.label, checksums, services) : undefined
  const download = kept ?? (await fetchAndUnpack(source, location, checksums, services))
  if (download.submodules?.length && !source.handlesSubmodules) services.log.warn(submoduleWarning(download.submodules))
  return {...download, commit: source.commit ?? download.commit}
}
