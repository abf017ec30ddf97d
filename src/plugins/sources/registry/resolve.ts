import type {Context, Download, ResolveInput, Services, Source} from '../../../pipeline/contract.js'
import {isX402Error, sourceError, type X402Error} from '../../../system/errors.js'
import {didYouMean} from '../../../system/nearest.js'
import {headersFor, type NamedRegistry} from './access.js'
import {type LoadedIndex, loadIndex} from './listing.js'

/** Only a current index can say that a template does not exist. */
function absence(registry: string, name: string, index: LoadedIndex, isOffline: boolean): X402Error {
  if (index.failure) return index.failure
  const names = index.entries.map((entry) => entry.name)
  const hint = didYouMean(name, names).replace('"', () => `"${registry}:`)
  if (isOffline) {
    return sourceError({
      code: 'offline',
      message: `The cached index of the registry ${registry} has no ${JSON.stringify(name)}, and --offline forbids fetching it.`,
      fix: `${hint}Run without --offline to get the newest.`,
    })
  }
  const flaw = index.flaws.find((it) => it.name === name)
  return flaw
    ? sourceError({
        code: 'registry-entry-invalid',
        message: flaw.text,
        fix: `Tell the owner of the registry ${registry}.`,
      })
    : sourceError({
        code: 'template-not-found',
        message: `The registry ${registry} has no template called ${JSON.stringify(name)}.`,
        fix: `${hint}Run "x402 list" to see what it has.`,
      })
}

/** Reads `REGISTRY:template[#ref]`. */
export async function resolveEntry(registry: NamedRegistry, input: ResolveInput, services: Services): Promise<Source> {
  const {offline} = services.options
  const [name = '', ...fragment] = input.spec.slice(registry.name.length + 1).split('#')
  const ref = input.ref || fragment.join('#') || undefined
  // One conditional request, so that a template published a minute ago is found, with its own checksum.
  const index = await loadIndex(registry, services, !offline)
  const entry = index.entries.find((it) => it.name === name)
  if (!entry) throw absence(registry.name, name, index, offline)
  for (const flaw of index.flaws) if (flaw.name === name) services.log.warn(flaw.text)

  const {git, url = '', checksum} = entry
  const common = {spec: `${registry.name}:${name}`, name, subfolder: input.subfolder ?? entry.subfolder}
  if (git !== undefined) return {kind: 'git', url: git, ref: ref ?? entry.ref, floating: ref === undefined, ...common}
  if (ref !== undefined) {
    throw sourceError({
      code: 'ref-unsupported',
      message: `${common.spec} is an archive, so it has no ref ${JSON.stringify(ref)}.`,
      fix: 'Leave out the ref. To pin an archive, give --checksum.',
    })
  }
  const headers = headersFor(registry, url)
  return {kind: 'archive', url, checksum, headers, ...common, ...(index.failure && {registryFailure: index.failure})}
}

/** An archive that differs from an old index has most likely been published anew: the fault is the registry's silence. */
export async function downloadByOldIndex(failure: unknown, context: Context<'download'>): Promise<Download> {
  try {
    return await context.next()
  } catch (error) {
    if (!isX402Error(error) || error.code !== 'checksum-mismatch' || !isX402Error(failure)) throw error
    throw sourceError({
      code: failure.code,
      message: `The archive does not match the cached index, and a newer index cannot be had. ${failure.message}`,
      fix: failure.fix,
    })
  }
}
