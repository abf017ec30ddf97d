import type {GitSource, ResolveInput, Services} from '../../../pipeline/contract.js'
import {joinSubfolders} from '../shorthand.js'
import {type Address, type GithubSource, isFullCommit, parseAddress, specOf} from './address.js'
import {isConfigured} from './host.js'

type Place = Pick<GithubSource, 'ref' | 'subfolder' | 'commit'>

async function placeOf(address: Address, sshUrl: string | undefined, services: Services): Promise<Place> {
  const {page} = address
  if (!page) return address
  const [first, ...rest] = page
  if (rest.length === 0 || first === 'HEAD' || isFullCommit(first)) return {ref: first, subfolder: rest.join('/')}
  const {findPageRef, findPageRefWithGit} = await import('./page.js')
  const found = await (sshUrl
    ? findPageRefWithGit(address, page, sshUrl, services)
    : findPageRef(address, page, services))
  return {...found, subfolder: page.join('/').slice(found.ref.length + 1)}
}

/** Needs the network only for the URL of a folder's page. */
export async function resolveRepository(
  input: ResolveInput,
  services: Services,
): Promise<GithubSource | GitSource | undefined> {
  const address = parseAddress(input.spec)
  if (!address) return undefined
  const {host, fullName} = address
  const sshUrl = services.options.identity && `git@${new URL(host.web).hostname}:${fullName}.git`
  const place = await placeOf(address, sshUrl, services)
  const wanted = {ref: input.ref || place.ref, subfolder: joinSubfolders(place.subfolder, input.subfolder)}
  if (sshUrl) return {kind: 'git', url: sshUrl, spec: isConfigured(host) ? `gh+ssh:${fullName}` : sshUrl, ...wanted}
  const commit = input.ref ? undefined : place.commit
  return {kind: 'github', host, fullName, spec: specOf(address), commit, ...wanted}
}
