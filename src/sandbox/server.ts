import {once} from 'node:events'
import http from 'node:http'
import type {AddressInfo} from 'node:net'
import {errnoOf, messageOf, targetError} from '../system/errors.js'
import {isLoopback} from '../system/http/address.js'
import type {Chain} from './chain.js'
import type {Answer, Facilitator} from './facilitator.js'
import {isAddress} from './network.js'

const HOST = '127.0.0.1'
const LARGEST_BODY_BYTES = 1024 * 1024

export interface Server {
  url: string
  close(): void
}

function refuse(status: number, error: string): Answer {
  return {status, body: {error}}
}

/** A web page can reach loopback too, but its browser names it in Origin, or in Host if it came by a DNS trick. */
function isLocal({host = '', origin}: http.IncomingHttpHeaders): boolean {
  const addresses = origin === undefined ? [`http://${host}`] : [`http://${host}`, origin]
  return addresses.every((address) => URL.canParse(address) && isLoopback(new URL(address)))
}

/** Undefined for a body that is too large or is not JSON. */
async function readJson(request: http.IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = []
  let bytes = 0
  for await (const chunk of request as AsyncIterable<Buffer>) {
    bytes += chunk.length
    if (bytes <= LARGEST_BODY_BYTES) chunks.push(chunk)
  }
  try {
    return bytes > LARGEST_BODY_BYTES ? undefined : JSON.parse(Buffer.concat(chunks).toString())
  } catch {
    return undefined
  }
}

async function route(request: http.IncomingMessage, facilitator: Facilitator, chain: Chain): Promise<Answer> {
  if (!isLocal(request.headers)) return refuse(403, 'The sandbox serves this machine only.')
  const [name, argument = ''] = (request.url ?? '').replace(/\?.*/s, '').split('/').filter(Boolean)
  switch (`${request.method} /${name}`) {
    case 'GET /supported':
      return facilitator.supported()
    case 'POST /verify':
      return facilitator.verify(await readJson(request))
    case 'POST /settle':
      return facilitator.settle(await readJson(request))
    case 'GET /balances':
      if (!isAddress(argument)) return refuse(400, 'An address is 0x and 40 hexadecimal digits.')
      return {status: 200, body: {balance: String(await chain.balanceOf(argument))}}
    case 'GET /payments': {
      const payment = facilitator.lookUp(argument)
      return payment ? {status: 200, body: payment} : refuse(404, 'No payment with this nonce has come here.')
    }
    default:
      return refuse(404, 'Try GET /supported, POST /verify, POST /settle or GET /balances/ADDRESS.')
  }
}

export async function serve(port: number, facilitator: Facilitator, chain: Chain): Promise<Server> {
  const server = http.createServer((request, response) => {
    void route(request, facilitator, chain)
      .catch((error: unknown) => refuse(500, messageOf(error)))
      .then(({status, body}) => {
        response.writeHead(status, {'content-type': 'application/json'}).end(JSON.stringify(body))
      })
  })
  // Clients keep connections for longer than Node's five seconds, and do not repeat a POST that meets a closing one.
  server.keepAliveTimeout = 0
  try {
    await once(server.listen(port, HOST), 'listening')
  } catch (error) {
    const isBusy = errnoOf(error) === 'EADDRINUSE'
    throw targetError({
      code: isBusy ? 'port-in-use' : 'port-unavailable',
      message: isBusy
        ? `Port ${port} is in use, perhaps by another sandbox.`
        : `The sandbox cannot listen on port ${port}: ${messageOf(error)}`,
      fix: 'Choose another with --port N, or any free one with --port 0.',
      cause: error,
    })
  }
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  }
}
