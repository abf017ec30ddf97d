import {createHash, randomBytes} from 'node:crypto'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import {gzipSync} from 'node:zlib'
import {describe, expect, onTestFinished, test, vi} from 'vitest'
import {parseAddress, redirectTarget} from '../src/system/http/address.ts'
import {createHttpClient} from '../src/system/http/client.ts'
import {connectionError, statedRetryTime} from '../src/system/http/failures.ts'
import {nextLink} from '../src/system/http/links.ts'
import {proxyFor} from '../src/system/http/proxy.ts'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {placePlugins} from './support/plugins.js'
import {serve} from './support/server.js'
import {outcomeOf, workspace} from './support/workspace.js'

const SECRET = 'hunter2-secret'
const digestOf = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`
const failureOf = (promise) => promise.then(() => expect.unreachable()).catch((error) => error)
const withLogin = (url) => url.replace('//', `//me:${SECRET}@`)

/** The client on its own, for what needs neither a trusted certificate nor a process. */
function client({limits, ...settings} = {}) {
  const {temporary} = workspace()
  const [logged, reported] = [[], []]
  const http = createHttpClient({
    version: '1.2.3',
    offline: false,
    limits: {...DEFAULT_LIMITS, ...limits},
    signal: new AbortController().signal,
    log: {info: (line) => logged.push(line), debug: (line) => logged.push(line)},
    step: (title, work) => (logged.push(title), work((detail) => reported.push(detail))),
    temporaryFolder: () => fs.mkdtempSync(path.join(temporary, 'download-')),
    ...settings,
  })
  return {...http, logged, reported}
}

/** Sends half of what it announces. */
function cut(response, bytes, headers = {}) {
  response.writeHead(200, {'content-length': bytes.length, ...headers})
  response.write(bytes.subarray(0, bytes.length / 2), () => response.destroy())
}

describe('replies', () => {
  test('a reply gives its text, JSON, headers and next page, and a login page is not JSON', async () => {
    const {url, requests} = await serve((request, response) => {
      if (request.url === '/login') return response.end('<html>')
      if (request.url === '/same') return response.writeHead(304, {'content-length': 1e10}).end()
      response.writeHead(200, {Link: '</items?page=2>; rel="next"', 'content-encoding': 'gzip'})
      response.end(gzipSync('\uFEFF{"name": "é"}'))
    })
    const http = client()
    const reply = await http.get(`${url}/items`)
    expect([reply.json(), reply.next]).toEqual([{name: 'é'}, `${url}/items?page=2`])
    expect(requests[0].headers['user-agent']).toBe('x402/1.2.3')
    expect(await http.get(`${url}/same`, {allow: [304]})).toMatchObject({status: 304, text: ''})
    expect((await http.get(`${url}/login`)).json).toThrow(`${url}/login answered with a web page`)
  })

  test.each([
    ['<https://a.test/?p=1>; rel="prev", <https://a.test/?p=3&t=a,b>; rel="next"', 'https://a.test/?p=3&t=a,b'],
    ['<?p=3>; title="a, <b>"; REL=Next', 'https://a.test/?p=3'],
    ['<?p=3>; rel="next last"', 'https://a.test/?p=3'],
    ['<https://b.test/?p=3>; rel="next"', undefined],
    ['<http://a.test/?p=3>; rel="next"', undefined],
    ['<?p=2>; rel="next"', undefined],
    [undefined, undefined],
  ])('the page after %s is %s', (header, next) => expect(nextLink(header, 'https://a.test/?p=2')).toBe(next))

  test.each([
    [401, {}, '', 'unauthorized', 1],
    [403, {'x-ratelimit-remaining': '5', 'x-ratelimit-reset': '9999999999'}, '', 'forbidden', 1],
    [404, {}, '', 'not-found', 1],
    [422, {}, '', 'http-error', 1],
    [429, {}, '', 'rate-limited', 1],
    [429, {'retry-after': '0'}, '', 'rate-limited', 3],
    [403, {'retry-after': '30'}, '', 'rate-limited', 1],
    [403, {'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '9999999999'}, '', 'rate-limited', 1],
    [403, {}, 'You have exceeded a secondary rate limit', 'rate-limited', 1],
    [502, {}, '', 'server-error', 3],
    [503, {'retry-after': '600'}, '', 'server-error', 1],
  ])('%i with %j %s is %s after %i tries, and tells no secret', async (status, headers, body, code, tries) => {
    const {url, requests} = await serve((_request, response) => response.writeHead(status, headers).end(body + SECRET))
    const http = client()
    const error = await failureOf(http.get(`${withLogin(url)}/a?x=${SECRET}`, {headers: {'PRIVATE-TOKEN': SECRET}}))
    expect(error).toMatchObject({code, status, exitCode: 4, message: expect.stringContaining(`${url}/a answered`)})
    expect(requests).toHaveLength(tries)
    expect(error.retryAt instanceof Date).toBe(code === 'rate-limited')
    if (error.retryAt) expect(error.fix).toMatch(/Try again in \d+ \w+, at [\d:]+ UTC/)
    expect(JSON.stringify([error, error.stack, http.logged])).not.toContain(SECRET)
  })

  test.each([
    [{'retry-after': '30', 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1700000900'}, 30],
    [{'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1700000900'}, 900],
    [{'ratelimit-remaining': '0', 'ratelimit-reset': '45'}, 45],
    [{'retry-after': 'Mon, 01 Jan 2001 00:02:00 GMT', date: 'Mon, 01 Jan 2001 00:00:00 GMT'}, 120],
  ])('%j means a wait of %i seconds', (headers, seconds) => {
    expect(statedRetryTime(headers, 1.7e12)).toEqual(new Date(1.7e12 + seconds * 1000))
  })
})

describe('redirects', () => {
  test('headers and logins stay on their origin, and do not come back from another', async () => {
    const other = await serve((_request, response) => response.writeHead(307, {location: `${home.url}/back`}).end())
    const hops = {'/': '/near', '/near': other.url}
    const home = await serve(({url}, response) =>
      response.writeHead(hops[url] ? 302 : 200, {location: hops[url] ?? ''}).end(),
    )
    await client().get(withLogin(home.url), {headers: {'PRIVATE-TOKEN': SECRET}})
    const sent = ({headers}) => [headers.authorization, headers['private-token']]
    const all = [`Basic ${btoa(`me:${SECRET}`)}`, SECRET]
    const none = [undefined, undefined]
    expect([...home.requests, ...other.requests].map(sent)).toEqual([all, all, none, none])
  })

  test('a loop of redirects ends', async () => {
    const {url} = await serve((_request, response) => response.writeHead(301, {location: '/'}).end())
    await expect(client().get(url)).rejects.toMatchObject({code: 'too-many-redirects'})
  })

  test('only https: and loopback http: are accepted, also as the end of a redirect', () => {
    expect(() => parseAddress('http://templates.test/a')).toThrow('is refused')
    expect(() => parseAddress('http://127.0.0.1.templates.test/')).toThrow('is refused')
    expect(() => parseAddress(`https://me:a/${SECRET}@h/a?x=1`)).toThrow('"https://h/a" is not')
    for (const location of ['http://templates.test/', 'file:///a', 'https://'])
      expect(() => redirectTarget(new URL('http://localhost/'), location)).toThrow('not an https: address')
  })
})

describe('broken connections', () => {
  test.each([
    ['before the headers', () => {}],
    ['in the body', (_request, response) => response.write('a')],
  ])('a stall %s is an error and is not tried again', async (_when, handler) => {
    const {url, requests} = await serve(handler)
    await expect(client().get(url, {timeoutMs: 500})).rejects.toMatchObject({code: 'network-timeout'})
    expect(requests).toHaveLength(1)
  })

  test.each([
    ['a cut body', (response) => cut(response, randomBytes(9000)), 'connection-lost'],
    [
      'a cut gzip body',
      (response) => cut(response, gzipSync(randomBytes(9000)), {'content-encoding': 'gzip'}),
      'connection-lost',
    ],
    ['a hang-up', (response) => response.destroy(), 'connection-lost'],
    [
      'false gzip',
      (response) => response.writeHead(200, {'content-encoding': 'gzip'}).end('plain'),
      'invalid-response',
    ],
    ['another protocol', (response) => response.socket.end('SSH-2.0\r\n'), 'invalid-response'],
  ])('%s is explained', async (_what, reply, code) => {
    const {url} = await serve((_request, response) => reply(response))
    await expect(client().get(url, {retries: 0})).rejects.toMatchObject({code, exitCode: 4})
  })

  test('a closed port, an untrusted certificate, a broken token and an unknown host each have a code', async () => {
    const [closed, untrusted] = [await serve(() => {}), await serve(() => {}, {tls: true})]
    await closed.close()
    const {get} = client()
    await expect(get(closed.url)).rejects.toMatchObject({code: 'connection-refused'})
    await expect(get(untrusted.url)).rejects.toMatchObject({
      code: 'tls-failed',
      fix: expect.stringContaining('NODE_EXTRA_CA_CERTS'),
    })
    await expect(get(untrusted.url, {headers: {authorization: 'a\nb'}})).rejects.toMatchObject({code: 'invalid-header'})
    expect(connectionError({code: 'EAI_AGAIN'}, new URL('https://templates.test')).code).toBe('host-not-found')
  })

  test('offline nothing is asked, and an abort ends a download', async () => {
    const controller = new AbortController()
    const {url, requests} = await serve((_request, response) => response.write('a', () => controller.abort()))
    await expect(client({offline: true}).download(url)).rejects.toMatchObject({code: 'offline', exitCode: 4})
    expect(requests).toEqual([])
    await expect(client({signal: controller.signal}).download(url)).rejects.toMatchObject({exitCode: 130})
  })
})

describe('downloads', () => {
  test('a download that is cut starts afresh, and is hashed and reported', async () => {
    const bytes = randomBytes(300_000)
    const {url, requests} = await serve((_request, response) =>
      requests.length === 1 ? cut(response, bytes) : response.end(bytes),
    )
    const http = client()
    const {file, digest} = await http.download(url)
    expect([digest, digestOf(fs.readFileSync(file))]).toEqual([digestOf(bytes), digestOf(bytes)])
    expect(http.reported.at(-1)).toBe('300.0 kB of 300.0 kB')
  })

  test('a .tar.gz that the server labels as gzip-encoded keeps its checksum', async () => {
    const bytes = gzipSync('archive')
    const {url} = await serve((_request, response) => response.writeHead(200, {'content-encoding': 'gzip'}).end(bytes))
    expect((await client().download(`${url}/a.tar.gz`)).digest).toBe(digestOf(bytes))
  })

  test.each([
    ['announced', (response) => response.writeHead(200, {'content-length': 5000}).flushHeaders()],
    ['unannounced', (response) => response.write(Buffer.alloc(5000))],
    [
      'compressed',
      (response) => response.writeHead(200, {'content-encoding': 'gzip'}).end(gzipSync(Buffer.alloc(5000))),
    ],
  ])('a size over the limit is refused when %s', async (_how, reply) => {
    const {url} = await serve((_request, response) => reply(response))
    const {get, download} = client({limits: {download_bytes: 1000}})
    for (const fetch of [get, download])
      await expect(fetch(url)).rejects.toMatchObject({
        code: 'download-too-large',
        fix: expect.stringContaining('download_bytes'),
      })
  })
})

describe('proxies', () => {
  test.each([
    [{}, undefined],
    [{HTTPS_PROXY: 'http://p:1', HTTP_PROXY: 'http://q:2'}, 'http://p:1/'],
    [{https_proxy: 'p:1'}, 'http://p:1/'],
    [{http_proxy: 'http://q:2'}, 'http://q:2/'],
    [{HTTPS_PROXY: 'p:1', NO_PROXY: 'other.test, templates.test'}, undefined],
    [{HTTP_PROXY: 'p:1', no_proxy: '.templates.test:443'}, undefined],
    [{HTTPS_PROXY: 'p:1', NO_PROXY: '*'}, undefined],
    [{HTTPS_PROXY: 'p:1', NO_PROXY: 'plates.test,templates.test:8443'}, 'http://p:1/'],
  ])('with %j the proxy is %s, and none for loopback', (env, proxy) => {
    onTestFinished(() => vi.unstubAllEnvs())
    for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined)
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
    expect(proxyFor(new URL('https://api.templates.test/'))?.href).toBe(proxy)
    expect(proxyFor(new URL('https://localhost/'))).toBeUndefined()
  })
})

describe('the client that a plugin is lent', () => {
  const PLUGIN = `export default () => ({name: 'probe', async resolve({spec}, {http, error}) {
    throw error({code: 'fetched', message: (await http.get(process.env.ADDRESS)).text, fix: ''})
  }})`

  function start(address, env, config = '') {
    const space = workspace()
    placePlugins(space, {probe: PLUGIN})
    space.config(config)
    return space.start(['info', 'probe:', '--json', '-vv'], {env: {...env, ADDRESS: address}})
  }
  const fetchWith = async (...args) => (await outcomeOf(start(...args))).json.error

  /** Whatever host is asked for, `onTunnel` gets the client's socket. */
  async function serveProxy(onTunnel) {
    const {server, url} = await serve(() => {})
    const tunnels = []
    server.on('connect', ({url: target, headers}, socket) => {
      tunnels.push({target, headers})
      onTunnel(socket.on('error', () => {}))
    })
    return {url, tunnels}
  }

  test('chooses the proxy anew on each redirect, and gives the login to the proxy alone', async () => {
    const hops = {'/': 'https://templates.test/far', '/far': 'https://mirror.test/further'}
    const site = await serve(
      ({url}, response) =>
        url === '/end'
          ? response.end('arrived')
          : response.writeHead(302, {location: hops[url] ?? `${site.url}/end`}).end(),
      {tls: true},
    )
    const proxy = await serveProxy((socket) => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n')
      socket.pipe(net.connect(site.port, '127.0.0.1').on('error', () => {})).pipe(socket)
    })
    expect(
      await fetchWith(site.url, {...site.env, HTTPS_PROXY: withLogin(proxy.url).replace('@', '%@')}),
    ).toMatchObject({
      message: 'arrived',
    })
    expect(proxy.tunnels.map(({target}) => target)).toEqual(['templates.test:443', 'mirror.test:443'])
    expect(proxy.tunnels[0].headers['proxy-authorization']).toBe(`Basic ${btoa(`me:${SECRET}%`)}`)
    expect(JSON.stringify(site.requests)).not.toContain('authorization')
  })

  test('explains a proxy that refuses, stalls or is not HTTP, and ends', async () => {
    const refusing = await serveProxy((socket) => socket.end('HTTP/1.1 407 Login\r\n\r\n'))
    const silent = await serveProxy(() => {})
    const errors = await Promise.all(
      [refusing.url, silent.url, silent.url.replace('http', 'socks5')].map((proxy) =>
        fetchWith('https://templates.test/', {https_proxy: withLogin(proxy)}, '[limits]\nnetwork_seconds = 2'),
      ),
    )
    expect(errors.map(({code}) => code)).toEqual(['proxy-refused', 'network-timeout', 'proxy-invalid'])
    expect(JSON.stringify(errors)).not.toContain(SECRET)
  })

  test('does not follow a redirect from https: down to http:', async () => {
    const plain = await serve((_request, response) => response.end())
    const secure = await serve((_request, response) => response.writeHead(302, {location: plain.url}).end(), {
      tls: true,
    })
    expect(await fetchWith(secure.url, secure.env)).toMatchObject({code: 'insecure-redirect'})
    expect(plain.requests).toEqual([])
  })
})
