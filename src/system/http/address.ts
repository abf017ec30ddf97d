import {unescape} from 'node:querystring'
import {sourceError} from '../errors.js'

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/

export function isLoopback({hostname}: URL): boolean {
  return LOOPBACK_HOST.test(hostname)
}

/** A URL as messages and logs give it: its login and its query may hold a token. */
export function shownUrl({protocol, host, pathname}: URL): string {
  return `${protocol}//${host}${pathname}`
}

export function loginHeaders({username, password}: URL): Record<string, string> {
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')
  return username || password ? {authorization: `Basic ${login}`} : {}
}

/** Accepts https:, and plain http: on loopback. */
export function parseAddress(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    // In an address that does not parse, a password may hold any character.
    const shown = address.replace(/^(\w+:\/\/)?.*@/s, '$1').replace(/[?#].*/s, '')
    throw sourceError({
      code: 'invalid-url',
      message: `${JSON.stringify(shown)} is not an https: URL.`,
      fix: 'Write it as https://host/path, with any special characters in a password percent-encoded.',
    })
  }
  if (url.protocol === 'https:' || isLoopback(url)) return url
  throw sourceError({
    code: 'insecure-url',
    message: `${shownUrl(url)} is refused: http:// does not prove who answers, so the reply could be changed on its way.`,
    fix: 'Use its https:// address.',
  })
}

/** Where a `Location` header leads, if that is as safe as where it came from. */
export function redirectTarget(from: URL, location: string): URL {
  // Node reads header bytes as Latin-1, and servers put UTF-8 there.
  const text = Buffer.from(location, 'latin1').toString()
  const to = URL.canParse(text, from.href) ? new URL(text, from) : undefined
  if (to?.protocol === 'https:' || (to?.protocol === from.protocol && isLoopback(to))) return to
  throw sourceError({
    code: 'insecure-redirect',
    message: `${shownUrl(from)} redirects to ${to ? shownUrl(to) : 'something'}, which is not an https: address.`,
    fix: "Use the final https:// address if there is one, or tell the server's owner.",
  })
}
