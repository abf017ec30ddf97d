import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {pipeline} from 'node:stream/promises'
import {isX402Error, messageOf, sourceError} from '../errors.js'
import {formatBytes} from '../text.js'
import {shownUrl} from './address.js'
import type {HttpSettings} from './client.js'
import type {Reply} from './exchange.js'
import {sizeError} from './failures.js'
import {nextLink} from './links.js'
import {request} from './request.js'
import type {HttpDownload, HttpOptions, HttpResponse} from './types.js'

/** What `get` may hold in memory. */
const MOST_REPLY_BYTES = 64_000_000

function announcedSize({status, headers}: Reply): number {
  return (status !== 304 && Number(headers['content-length'])) || 0
}

async function* capped(reply: Reply, {limits}: HttpSettings, ceiling = Infinity): AsyncGenerator<Buffer> {
  const most = Math.min(limits.download_bytes, ceiling)
  const check = (size: number): void => {
    if (size > most) throw sizeError(reply.url, most, most === limits.download_bytes)
  }
  check(announcedSize(reply))
  let size = 0
  for await (const chunk of reply.body) {
    check((size += chunk.length))
    yield chunk
  }
}

function parseJson(text: string, url: URL): unknown {
  try {
    return JSON.parse(text)
  } catch {
    throw sourceError({
      code: 'invalid-response',
      message: `${shownUrl(url)} answered with ${/^\s*</.test(text) ? 'a web page, not' : 'something other than'} JSON.`,
      fix: 'Check the address, and whether the network or the server wants a login first.',
    })
  }
}

export function get(url: URL, options: HttpOptions, settings: HttpSettings): Promise<HttpResponse> {
  async function consume(reply: Reply): Promise<HttpResponse> {
    const chunks: Buffer[] = []
    for await (const chunk of capped(reply, settings, MOST_REPLY_BYTES)) chunks.push(chunk)
    const bytes = Buffer.concat(chunks)
    const text = new TextDecoder().decode(bytes)
    const {status, headers} = reply
    const page = Object.assign(new URL(reply.url), {username: url.username, password: url.password})
    const next = page.origin === url.origin ? nextLink(headers.link, page.href) : undefined
    return {status, headers, url: reply.url.href, bytes, text, next, json: () => parseJson(text, reply.url)}
  }
  return request({...options, url, consume}, settings)
}

async function save(reply: Reply, settings: HttpSettings, report: (detail: string) => void): Promise<HttpDownload> {
  const file = path.join(settings.temporaryFolder(), 'download')
  const hash = createHash('sha256')
  const total = announcedSize(reply)
  async function* watched(): AsyncGenerator<Buffer> {
    let size = 0
    for await (const chunk of capped(reply, settings)) {
      hash.update(chunk)
      size += chunk.length
      report(size <= total ? `${formatBytes(size)} of ${formatBytes(total)}` : formatBytes(size))
      yield chunk
    }
  }
  try {
    await pipeline(watched(), fs.createWriteStream(file, {fd: fs.openSync(file, 'wx')}))
  } catch (error) {
    await fs.promises.rm(file, {force: true, maxRetries: 3}).catch(() => {})
    if (isX402Error(error)) throw error
    throw sourceError({
      code: 'download-unwritable',
      message: `${shownUrl(reply.url)} cannot be saved: ${messageOf(error)}`,
      fix: 'Make room in the folder for temporary files, or set TMPDIR (TEMP on Windows) to another.',
      cause: error,
    })
  }
  return {file, digest: `sha256:${hash.digest('hex')}`, headers: reply.headers}
}

export function download(url: URL, options: HttpOptions, settings: HttpSettings): Promise<HttpDownload> {
  return settings.step(`Downloading ${shownUrl(url)}`, (report) =>
    request({...options, url, isFile: true, consume: (reply) => save(reply, settings, report)}, settings),
  )
}
