import {isIP} from 'node:net'
import {unescape} from 'node:querystring'
import {getProxyForUrl} from 'proxy-from-env'
import {sourceError} from '../errors.js'
import {isLoopback} from './address.js'

const VARIABLES = ['https_proxy', 'http_proxy', 'all_proxy'].flatMap((name) => [name, name.toUpperCase()])

/** The host and the domains above it: to curl and git, NO_PROXY=example.com covers api.example.com too. */
function domainsOf(hostname: string): string[] {
  if (isIP(hostname)) return [hostname]
  return hostname.split('.').map((_label, index, labels) => labels.slice(index).join('.'))
}

function proxySetFor(scheme: string, {hostname, port}: URL): string | undefined {
  const addresses = domainsOf(hostname).map((domain) => `${scheme}://${domain}:${port || 443}`)
  const answers = addresses.filter((address) => URL.canParse(address)).map((address) => getProxyForUrl(address))
  const [proxy] = answers
  if (!proxy || answers.includes('')) return undefined
  // The library takes a bare host:port for a TLS proxy, where curl and git take it for a plain one.
  const bare = VARIABLES.map((name) => process.env[name]).find((value) => proxy === `${scheme}://${value}`)
  return bare === undefined ? proxy : `http://${bare}`
}

/** hpagent decodes the login strictly, and throws on a bare `%`, which curl and git take as it is. */
function withDecodableLogin(proxy: URL): URL {
  const encode = (text: string): string => encodeURIComponent(unescape(text))
  return Object.assign(proxy, {username: encode(proxy.username), password: encode(proxy.password)})
}

/**
 * The proxy that the environment names for `url`. HTTP_PROXY stands in for a missing HTTPS_PROXY.
 * Loopback is always direct: on a proxy it would mean another machine.
 */
export function proxyFor(url: URL): URL | undefined {
  if (isLoopback(url)) return undefined
  const named = [proxySetFor('https', url), proxySetFor('http', url)].filter((proxy) => proxy !== undefined)
  const [first] = named
  if (first === undefined) return undefined
  if (/^https?:/i.test(first) && URL.canParse(first)) return withDecodableLogin(new URL(first))
  throw sourceError({
    code: 'proxy-invalid',
    message: 'The proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY is not an http: or https: URL.',
    fix: `Set HTTPS_PROXY to http://host:port, with any password percent-encoded, or add ${url.hostname} to NO_PROXY.`,
  })
}
