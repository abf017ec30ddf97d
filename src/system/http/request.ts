import {setTimeout as sleep} from 'node:timers/promises'
import {cancelled, isX402Error, sourceError} from '../errors.js'
import {loginHeaders, redirectTarget, shownUrl} from './address.js'
import type {HttpSettings} from './client.js'
import {exchange, type Reply} from './exchange.js'
import {statedRetryTime, statusError} from './failures.js'
import type {HttpError, HttpOptions} from './types.js'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10
const DEFAULT_RETRIES = 2
const FIRST_WAIT_MS = 200
const LONGEST_WAIT_MS = 2000

export interface Transfer<Result> extends HttpOptions {
  url: URL
  /** The body is a file, whose bytes must hash as its author's do. */
  isFile?: boolean
  /** Takes the body of a good reply, and is called afresh for each try. */
  consume(reply: Reply): Promise<Result>
}

/** The caller's headers, with the URL's login as one more. */
function privateHeaders(url: URL, given: HttpOptions['headers'] = {}): Record<string, string> {
  return {
    ...loginHeaders(url),
    ...Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value?.trim()])),
  }
}

/** GitHub marks some rate limits only in the body. */
async function refusalText({status, body}: Reply): Promise<string> {
  try {
    if (status === 403) for await (const chunk of body) return chunk.toString()
  } catch {
    // The status says enough.
  }
  return ''
}

/** got would pass most headers on to another origin, and keep the first proxy, so redirects are followed here. */
async function follow<Result>(transfer: Transfer<Result>, settings: HttpSettings): Promise<Result> {
  const {allow = [], timeoutMs = settings.limits.network_seconds * 1000, isFile} = transfer
  const common = {'user-agent': `x402/${settings.version}`, ...(isFile && {'accept-encoding': 'identity'})}
  let own = privateHeaders(transfer.url, transfer.headers)
  let url: URL = Object.assign(new URL(transfer.url), {username: '', password: ''})

  async function receive(reply: Reply): Promise<URL | {result: Result}> {
    const {status, headers} = reply
    settings.log.debug(`GET ${shownUrl(url)}: ${status}`)
    if ((status >= 200 && status < 300) || allow.includes(status)) return {result: await transfer.consume(reply)}
    if (REDIRECTS.includes(status) && headers.location) return redirectTarget(url, headers.location)
    throw statusError(url, status, headers, await refusalText(reply))
  }

  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    // Servers often label a .tar.gz as gzip-encoded; undoing that would change its checksum.
    const decompress = !(isFile && /\.t?gz$/i.test(url.pathname))
    const options = {headers: {...common, ...own}, timeoutMs, decompress, signal: settings.signal}
    const outcome = await exchange(url, options, receive)
    if (!(outcome instanceof URL)) return outcome.result
    if (outcome.origin !== url.origin) own = {}
    url = outcome
  }
  throw sourceError({
    code: 'too-many-redirects',
    message: `${shownUrl(transfer.url)} redirects more than ${MOST_REDIRECTS} times.`,
    fix: 'Check the address. It may be a page that wants a login in a browser.',
  })
}

/** How long to wait before another try; undefined if none would help soon. */
function retryWait({code, headers = {}, retryAt}: HttpError, tries: number): number | undefined {
  if (!['connection-lost', 'server-error', 'rate-limited'].includes(code)) return undefined
  const now = Date.now()
  const stated = (retryAt ?? statedRetryTime(headers, now))?.getTime() ?? now
  const backoff = Math.min(FIRST_WAIT_MS * 2 ** tries, LONGEST_WAIT_MS)
  return stated - now > LONGEST_WAIT_MS ? undefined : Math.max(stated - now, backoff)
}

export async function request<Result>(transfer: Transfer<Result>, settings: HttpSettings): Promise<Result> {
  const {retries = DEFAULT_RETRIES} = transfer
  for (let tries = 0; ; tries++) {
    try {
      return await follow(transfer, settings)
    } catch (error) {
      if (!isX402Error(error)) throw error
      const wait = tries < retries ? retryWait(error, tries) : undefined
      if (wait === undefined) throw error
      settings.log.info(`${error.message} Trying again.`)
      await sleep(wait, undefined, {signal: settings.signal}).catch(() => Promise.reject(cancelled()))
    }
  }
}
