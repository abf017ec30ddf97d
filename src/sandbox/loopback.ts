import http from 'node:http'
import https from 'node:https'
import {setTimeout as sleep} from 'node:timers/promises'
import got, {type Method} from 'got'
import {cancelled, errnoOf, isX402Error, messageOf, sourceError, usageError} from '../system/errors.js'
import {isLoopback, shownUrl} from '../system/http/address.js'

const TIMEOUT_MS = 60_000
const RETRY_MS = 200
const MOST_REDIRECTS = 10
const REDIRECTS = [301, 302, 303, 307, 308]

export interface Call {
  url: URL
  method?: string
  body?: string
  headers?: Record<string, string>
  timeoutMs?: number
  signal: AbortSignal
}

export interface Reply {
  status: number
  text: string
  header(name: string): string | undefined
}

function isPayable(url: URL): boolean {
  return /^https?:$/.test(url.protocol) && isLoopback(url)
}

/** `localhost:4021/weather` is understood too. */
export function parseLoopbackUrl(typed: string): URL {
  const address = typed.includes('://') ? typed : `http://${typed}`
  const url = URL.canParse(address) && !typed.startsWith('/') ? new URL(address) : undefined
  if (url && isPayable(url)) return url
  throw usageError({
    code: url ? 'not-loopback' : 'invalid-url',
    message: url
      ? `The sandbox pays only HTTP servers on this machine, and ${shownUrl(url)} is not one.`
      : `${JSON.stringify(typed)} is not a URL.`,
    fix: 'Give a URL on localhost, 127.0.0.1 or [::1], such as http://localhost:4021/weather.',
  })
}

/** One request, with no redirect and no retry. */
export async function send({url, method = 'GET', body, headers, timeoutMs = TIMEOUT_MS, signal}: Call): Promise<Reply> {
  try {
    const response = await got(url, {
      method: method as Method,
      body,
      headers,
      signal,
      allowGetBody: true,
      // Node's global agents can be told to use a proxy.
      agent: {http: new http.Agent(), https: new https.Agent()},
      followRedirect: false,
      throwHttpErrors: false,
      retry: {limit: 0},
      timeout: {request: timeoutMs},
    })
    return {
      status: response.statusCode,
      text: response.body,
      header: (name) => response.headers[name.toLowerCase()]?.toString(),
    }
  } catch (error) {
    if (signal.aborted) throw cancelled()
    if (errnoOf(error) === 'ECONNREFUSED') {
      throw sourceError({
        code: 'nothing-listening',
        message: `Nothing is listening at ${url.origin}.`,
        fix: 'Start the server with "x402 sandbox:start -- npm start", and check the port in the URL.',
        cause: error,
      })
    }
    throw sourceError({
      code: 'no-answer',
      message: `${shownUrl(url)} did not answer: ${messageOf(error).trim()}`,
      fix: `Look at the server's output, and check that it speaks ${url.protocol.slice(0, -1).toUpperCase()} on that port.`,
      cause: error,
    })
  }
}

/** Repeats `attempt` for as long as it fails with the error `code`, but not past `deadline`. */
export async function retryOn<Result>(
  code: string,
  {deadline, signal}: {deadline: number; signal: AbortSignal},
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await attempt()
    } catch (error) {
      if (signal.aborted) throw cancelled()
      if (!isX402Error(error) || error.code !== code || Date.now() >= deadline) throw error
    }
    await sleep(RETRY_MS)
  }
}

/** Follows redirects that stay on loopback. Returns the last reply with the call that got it. */
export async function follow(first: Call): Promise<{call: Call; reply: Reply}> {
  let call = first
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const reply = await send(call)
    const location = reply.header('location')
    if (!REDIRECTS.includes(reply.status) || location === undefined) return {call, reply}
    const url = URL.canParse(location, call.url.href) ? new URL(location, call.url) : undefined
    if (!url || !isPayable(url)) {
      throw sourceError({
        code: 'redirect-not-loopback',
        message: `${shownUrl(call.url)} redirects to ${url ? shownUrl(url) : 'something'}, which is not on this machine.`,
        fix: 'Give the URL of a route that asks for the payment itself.',
      })
    }
    const becomesGet = reply.status === 303 || (reply.status < 303 && call.method === 'POST')
    call = becomesGet ? {url, method: 'GET', signal: call.signal} : {...call, url}
  }
  throw sourceError({
    code: 'too-many-redirects',
    message: `${shownUrl(first.url)} redirects more than ${MOST_REDIRECTS} times.`,
    fix: "Look for a loop in the server's routes.",
  })
}
