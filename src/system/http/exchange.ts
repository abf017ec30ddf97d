import {once} from 'node:events'
import got, {type PlainResponse, type Request} from 'got'
import {cancelled} from '../errors.js'
import {connectionError, stallError} from './failures.js'
import {proxyFor} from './proxy.js'
import {tunnel} from './tunnel.js'
import type {HttpResponse} from './types.js'

const LONGEST_TIMER_MS = 2 ** 31 - 1

export interface ExchangeOptions {
  headers: Record<string, string>
  timeoutMs: number
  decompress: boolean
  signal: AbortSignal
}

/** A reply whose body is still to be read. Reading it throws only explained errors. */
export interface Reply extends Pick<HttpResponse, 'status' | 'headers'> {
  url: URL
  body: AsyncIterable<Buffer>
}

function flatten(headers: PlainResponse['headers']): Reply['headers'] {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value].flat().join(', ')]))
}

/** One request, with no redirect and no retry. Its connection is closed when `use` ends. */
export async function exchange<Result>(
  url: URL,
  {headers, timeoutMs, decompress, signal}: ExchangeOptions,
  use: (reply: Reply) => Promise<Result>,
): Promise<Result> {
  if (signal.aborted) throw cancelled()
  const proxy = proxyFor(url)
  const stopper = new AbortController()
  const stop = (): void => stopper.abort()
  // One clock for DNS, the proxy, TLS, the headers and each gap in the body.
  const silence = setTimeout(stop, Math.min(timeoutMs, LONGEST_TIMER_MS))
  const explain = (error: unknown): never => {
    if (signal.aborted) throw cancelled()
    throw stopper.signal.aborted ? stallError(url, timeoutMs, proxy) : connectionError(error, url, proxy)
  }
  async function* read(stream: Request): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of stream) {
        silence.refresh()
        yield chunk as Buffer
      }
    } catch (error) {
      explain(error)
    }
  }

  signal.addEventListener('abort', stop)
  const stream = got.stream(url, {
    headers,
    decompress,
    agent: proxy ? {https: tunnel(proxy, stopper.signal)} : {},
    signal: stopper.signal,
    followRedirect: false,
    throwHttpErrors: false,
    retry: {limit: 0},
  })
  // Closing a reply that nobody reads is reported as an error too.
  stream.on('error', () => {})
  try {
    const [response] = (await once(stream, 'response').catch(explain)) as [PlainResponse]
    silence.refresh()
    return await use({url, status: response.statusCode, headers: flatten(response.headers), body: read(stream)})
  } finally {
    clearTimeout(silence)
    signal.removeEventListener('abort', stop)
    stream.destroy()
    stop()
  }
}
