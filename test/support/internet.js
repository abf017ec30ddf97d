import fs from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import path from 'node:path'
import {selfSignedCertificate} from './certificate.js'
import {serve} from './server.js'

/** A handler that passes each request on to another loopback server. `relocate` rewrites where it redirects. */
export const relayTo =
  (server, relocate = (url) => url) =>
  (request, response) => {
    const {method, headers} = request
    const relayed = http.request(server.url + request.url, {method, headers}, (answer) => {
      if (answer.headers.location) answer.headers.location = relocate(answer.headers.location)
      answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    })
    request.pipe(relayed)
  }

/** Lets a workspace reach `{hostname: handler}` by their real names. The proxy ends every tunnel itself, on loopback. */
export async function serveInternet(space, hosts) {
  const certificate = selfSignedCertificate('x402 internet', Object.keys(hosts))
  const secure = https.createServer(certificate, (request, response) => hosts[request.headers.host](request, response))
  const proxy = await serve((_request, response) => response.writeHead(400).end())
  proxy.server.on('connect', (_request, socket) => {
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    secure.emit('connection', socket)
  })
  const authority = path.join(space.root, 'authority.pem')
  fs.writeFileSync(authority, certificate.cert)
  Object.assign(space.env, {
    HTTPS_PROXY: proxy.url,
    NO_PROXY: '127.0.0.1',
    NODE_EXTRA_CA_CERTS: authority,
    GIT_SSL_CAINFO: authority,
  })
}
