import {STATUS_CODES} from 'node:http'
import {errnoOf, messageOf, sourceError} from '../errors.js'
import {formatBytes, plural} from '../text.js'
import {shownUrl} from './address.js'
import type {HttpError, HttpResponse} from './types.js'

type Headers = HttpResponse['headers']
type Explanation = [code: string, message: string, fix: string]

const MINUTE_MS = 60_000
const TLS_FAULT = /CERT|SSL|TLS|SIGNATURE|^EPROTO$|^INVALID_(CA|PURPOSE)$/
const LOST = /^(ECONNRESET|ECONNABORTED|EPIPE|Z_BUF_ERROR|ERR_STREAM_PREMATURE_CLOSE|ERR_HTTP_CONTENT_LENGTH_MISMATCH)$/

// No `cause`: got's errors carry the request's headers and its whole URL.
const explained = ([code, message, fix]: Explanation): HttpError => sourceError({code, message, fix})

/** When the server says to come back. Its times count from its own clock, which may differ from ours. */
export function statedRetryTime(headers: Headers, now: number): Date | undefined {
  const after = headers['retry-after']?.trim() ?? ''
  const serverNow = Date.parse(headers.date ?? '') || now
  const isSpent = (headers['x-ratelimit-remaining'] ?? headers['ratelimit-remaining']) === '0'
  const reset = isSpent ? Number(headers['x-ratelimit-reset'] ?? headers['ratelimit-reset']) : NaN
  // Some servers give the reset as seconds to wait, not as seconds since 1970.
  const resetWait = reset < 1e9 ? reset * 1000 : reset * 1000 - serverNow
  const wait = /^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : Date.parse(after) - serverNow
  const time = new Date(now + Math.max(0, Number.isNaN(wait) ? resetWait : wait))
  return Number.isNaN(time.getTime()) ? undefined : time
}

function rateLimitEnd(status: number, headers: Headers, body: string, now: number): Date | undefined {
  if (status !== 403 && status !== 429) return undefined
  const isLimit = status === 429 || headers['x-ratelimit-remaining'] === '0' || /rate limit/i.test(body)
  return statedRetryTime(headers, now) ?? (isLimit ? new Date(now + MINUTE_MS) : undefined)
}

function explainLimit(answered: string, retryAt: Date, now: number): Explanation {
  const seconds = Math.max(1, Math.ceil((retryAt.getTime() - now) / 1000))
  const wait = seconds < 120 ? plural(seconds, 'second') : plural(Math.ceil(seconds / 60), 'minute')
  return [
    'rate-limited',
    `${answered}: its rate limit is used up.`,
    `Try again in ${wait}, at ${retryAt.toISOString().slice(11, 19)} UTC. A token often raises the limit.`,
  ]
}

function explainStatus(answered: string, status: number): Explanation {
  const message = `${answered}.`
  if (status === 401) return ['unauthorized', message, 'It needs a token. If you gave one, it is wrong or has expired.']
  if (status === 403) return ['forbidden', message, 'Give a token that is allowed to read it.']
  if (status === 404 || status === 410)
    return ['not-found', message, 'Check the address. If it is private, give a token that is allowed to read it.']
  if (status >= 500) return ['server-error', message, "The fault is the server's. Try again later."]
  return ['http-error', message, 'Check the address.']
}

/** `body` is only looked at, never shown: a server may repeat a token in it. */
export function statusError(url: URL, status: number, headers: Headers, body: string): HttpError {
  const now = Date.now()
  const answered = `${shownUrl(url)} answered ${status} ${STATUS_CODES[status] ?? ''}`.trim()
  const retryAt = rateLimitEnd(status, headers, body, now)
  const explanation = retryAt ? explainLimit(answered, retryAt, now) : explainStatus(answered, status)
  return Object.assign(explained(explanation), {status, headers, retryAt})
}

export function stallError(url: URL, timeoutMs: number, proxy?: URL): HttpError {
  const route = proxy ? ` through the proxy ${proxy.host}` : ''
  return explained([
    'network-timeout',
    `${shownUrl(url)} timed out: nothing came${route} for ${plural(timeoutMs / 1000, 'second')}.`,
    'Check your connection and HTTPS_PROXY. If the server is only slow, raise network_seconds under [limits] in config.toml.',
  ])
}

export function sizeError(url: URL, most: number, isConfigured: boolean): HttpError {
  const limit = isConfigured ? `the limit "download_bytes" (${most})` : `the ${formatBytes(most)} that a reply may have`
  return explained([
    'download-too-large',
    `${shownUrl(url)} passes ${limit}.`,
    isConfigured ? 'If you trust it, raise download_bytes under [limits] in config.toml.' : 'Check the address.',
  ])
}

function explainConnection(error: unknown, url: URL, proxy?: URL): Explanation {
  const errno = errnoOf(error) ?? 'unknown'
  const failed = `${shownUrl(url)} cannot be fetched`
  const peer = proxy ? `the proxy ${proxy.host}` : url.host
  const check = proxy ? 'Check HTTPS_PROXY and NO_PROXY.' : 'Check the address and your connection.'
  // hpagent tells of a refused tunnel in its message alone.
  const tunnelStatus = /^Bad response: (\d+)/.exec(messageOf(error))?.[1]
  if (tunnelStatus) {
    const fix = tunnelStatus === '407' ? 'Put its login in HTTPS_PROXY: http://user:password@host:port.' : check
    return ['proxy-refused', `${failed}: ${peer} answered ${tunnelStatus}.`, fix]
  }
  if (errno === 'ENOTFOUND' || errno.startsWith('EAI_'))
    return ['host-not-found', `${failed}: DNS has no address for ${peer}.`, check]
  if (errno === 'ECONNREFUSED') return ['connection-refused', `${failed}: ${peer} refused the connection.`, check]
  if (LOST.test(errno))
    return ['connection-lost', `${failed}: the connection was cut before the reply was whole.`, 'Try again.']
  if (TLS_FAULT.test(errno)) {
    return [
      'tls-failed',
      `${failed}: no trusted TLS connection could be made (${errno}).`,
      "Check the address and this machine's clock. If a private authority signs the certificate, name its PEM file in NODE_EXTRA_CA_CERTS.",
    ]
  }
  if (errno === 'ERR_INVALID_CHAR' || errno === 'ERR_INVALID_HTTP_TOKEN') {
    return [
      'invalid-header',
      `${failed}: a header holds a character that HTTP does not allow.`,
      'Look for a line break or a stray character in the token.',
    ]
  }
  if (/^(HPE_|Z_|ERR__ERROR)/.test(errno))
    return ['invalid-response', `${failed}: the reply is garbled (${errno}).`, check]
  return ['network-error', `${failed}: ${peer} cannot be reached (${errno}).`, check]
}

export function connectionError(error: unknown, url: URL, proxy?: URL): HttpError {
  return explained(explainConnection(error, url, proxy))
}
