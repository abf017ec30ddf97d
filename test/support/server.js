import {once} from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import os from 'node:os'
import path from 'node:path'
import {onTestFinished} from 'vitest'
import {selfSignedCertificate} from './certificate.js'

// One for all servers, so that the `env` of any of them trusts the others too.
const CERTIFICATE = selfSignedCertificate('x402 tests', ['localhost', 'templates.test', 'mirror.test'])

function trustingEnvironment() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-tls-'))
  onTestFinished(() => fs.rmSync(folder, {recursive: true, force: true}))
  const file = path.join(folder, 'authority.pem')
  fs.writeFileSync(file, CERTIFICATE.cert)
  return {NODE_EXTRA_CA_CERTS: file}
}

/**
 * Starts a loopback server that lasts for one test. `handler` is Node's `(request, response)`.
 * Gives `url` (no trailing slash), `port`, `requests` (each `{method, url, path, query, headers}`), `close()`,
 * Node's own `server`, and `env`, with which the binary trusts a `tls` server.
 */
export async function serve(handler, {tls = false} = {}) {
  const requests = []
  const sockets = new Set()
  const server = tls ? https.createServer(CERTIFICATE) : http.createServer()
  server.on('connection', (socket) => sockets.add(socket))
  server.on('request', (request, response) => {
    const {method, url, headers} = request
    const {pathname, searchParams} = new URL(`http://localhost${url}`)
    requests.push({method, url, path: pathname, query: Object.fromEntries(searchParams), headers})
    handler(request, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () =>
    new Promise((resolve) => {
      server.close(() => resolve())
      for (const socket of sockets) socket.destroy()
    })
  onTestFinished(close)
  const {port} = server.address()
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${port}`
  return {url, port, requests, close, server, env: tls ? trustingEnvironment() : {}}
}
