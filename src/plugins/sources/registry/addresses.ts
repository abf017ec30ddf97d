import path from 'node:path'
import {sourceError, type X402Error} from '../../../system/errors.js'
import {isLoopback, parseAddress} from '../../../system/http/address.js'
import {parseRemote} from '../git/remote.js'

function localAddress(): X402Error {
  return sourceError({
    code: 'registry-local-address',
    message: 'It points at this machine, which an index may not do.',
    fix: 'Give an https: address.',
  })
}

function loginInAddress(): X402Error {
  return sourceError({
    code: 'registry-login-in-address',
    message: 'Its address holds a login, which would end up in the cache.',
    fix: 'Take the login out of the index.',
  })
}

function checkWebAddress(url: URL, index: URL): void {
  if (isLoopback(url) && !isLoopback(index)) throw localAddress()
  if (url.username || url.password) throw loginInAddress()
}

/** An entry's `url`, made absolute. */
export function archiveAddress(written: string, index: URL): string {
  if (/^(file:|[a-z]:[/\\]|\\\\)/i.test(written.trim())) throw localAddress()
  const url = parseAddress(URL.canParse(written, index.href) ? new URL(written, index).href : written)
  checkWebAddress(url, index)
  return url.href
}

/** An entry's `git`, if it names a repository on a server. */
export function gitAddress(written: string, index: URL): string {
  if (path.win32.isAbsolute(written) || /^[.~]/.test(written)) throw localAddress()
  const {transport, url} = parseRemote(written)
  if (transport === 'file') throw localAddress()
  if (transport !== 'ssh') checkWebAddress(new URL(url), index)
  return url
}
