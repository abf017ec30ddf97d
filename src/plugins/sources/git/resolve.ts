import path from 'node:path'
import type {GitSource, ResolveInput} from '../../../pipeline/contract.js'
import {isFolder, statOf} from '../../../system/paths.js'
import {invalidUrl, parseRemote} from './remote.js'

function isRepository(folder: string): boolean {
  const isBare = statOf(path.join(folder, 'HEAD'))?.isFile() && isFolder(path.join(folder, 'objects'))
  return isBare || statOf(path.join(folder, '.git')) !== undefined
}

/** Reads `URL[#ref]`. Passes on `file:` URLs that name no repository. */
export function resolveGitUrl({spec, ref}: ResolveInput): GitSource | undefined {
  // A `#` inside a password would cut it in two, and both halves would be shown.
  if (/^[\w+]+:\/\/[^/]*#.*@/.test(spec)) throw invalidUrl(spec)
  const [address = '', ...fragment] = spec.split('#')
  const url = address.replace(/^git\+(?=\w+:)/i, '')
  const remote = parseRemote(url)
  if (remote.transport === 'file' && !isRepository(remote.url)) return undefined
  // Without its prefix, the record's address could lead an update to a host's archive, which may hold other files.
  const prefix = url !== address && remote.transport.startsWith('http') ? 'git+' : ''
  return {kind: 'git', url, ref: ref || fragment.join('#') || undefined, spec: prefix + remote.label}
}
