import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {withoutLogin} from '../../../system/credentials.js'
import {sourceError, type X402Error} from '../../../system/errors.js'
import {isLoopback} from '../../../system/http/address.js'

/** A repository's address, checked. */
export interface Remote {
  transport: 'https' | 'http' | 'ssh' | 'file'
  /** It may hold a login. For `file`, an absolute path. */
  url: string
  /** The address without credentials, fit to show and to record. */
  label: string
}

// ssh may put the user and the host into the shell line of a ProxyCommand, so they hold nothing that a shell reads.
const SSH_USER = /[\p{L}\p{N}_](?:[\p{L}\p{N}_.+=~-]|%40)*@/u.source
const SSH_HOST = /(?:\w[\w.-]*|\[[\da-f:]+\])/u.source
const SCP_ADDRESS = new RegExp(`^((?:${SSH_USER})?${SSH_HOST}:)([^-:].*)$`, 'iu')
const SSH_URL = new RegExp(`^ssh://(?:${SSH_USER})?${SSH_HOST}(?::\\d+)?/`, 'iu')

export function invalidUrl(address: string): X402Error {
  // In an address that does not parse, a password may hold any character.
  const shown = address.replace(/^(\w+:\/\/)?.*@/s, '$1…@').replace(/\?.*/s, '')
  return sourceError({
    code: 'git-url-invalid',
    message: `${shown} is not a git URL that can be used.`,
    fix: 'Write it as https://host/path, ssh://host/path, git@host:path or file:///path, with any special characters in a password percent-encoded.',
  })
}

function parseUrl(address: string): Remote {
  if (!URL.canParse(address)) throw invalidUrl(address)
  const url = new URL(address)
  const transport = url.protocol.slice(0, -1)
  if (transport === 'file') {
    try {
      return {transport, url: fileURLToPath(url), label: url.href}
    } catch {
      throw invalidUrl(address)
    }
  }
  // Git gets the parsed form, so that it cannot read another host out of the text than we did.
  const label = withoutLogin(url.href)
  if (transport === 'git' || (transport === 'http' && !isLoopback(url))) {
    throw sourceError({
      code: 'insecure-url',
      message: `${label} is refused: ${transport}:// does not prove who answers, so the template could be changed on its way.`,
      fix: "Use the repository's https:// or SSH address.",
    })
  }
  // Git puts its own path after a query, so a token there would open nothing and only show in its command line.
  if (transport === 'https' || transport === 'http')
    return {transport, url: Object.assign(url, {search: new URL(label).search}).href, label}
  if (transport === 'ssh' && SSH_URL.test(label)) return {transport, url: label, label}
  throw invalidUrl(address)
}

/** Accepts only the transports that we trust, and nothing that git or ssh could take for an option. */
export function parseRemote(address: string): Remote {
  if (/\p{Cc}/u.test(address)) throw invalidUrl(address)
  if (path.isAbsolute(address)) return {transport: 'file', url: address, label: address}
  if (/^(file:|[\w+]+:\/\/)/i.test(address)) return parseUrl(address)
  if (SCP_ADDRESS.test(address)) return {transport: 'ssh', url: address, label: address}
  throw invalidUrl(address)
}

/** The address of a submodule. As in git, `./` and `../` start from the parent repository, taken as a folder. */
export function relativeRemote(parent: Remote, address: string): Remote {
  if (!/^\.\.?\//.test(address)) return parseRemote(address)
  if (parent.transport === 'file') return parseRemote(path.resolve(parent.url, address))
  if (parent.url.includes('://')) return parseRemote(new URL(address, parent.url.replace(/\/*$/, '/')).href)
  const [, host = '', folder = ''] = SCP_ADDRESS.exec(parent.url) ?? []
  return parseRemote(host + path.posix.join(folder, address))
}
