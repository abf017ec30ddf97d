// A small paid server on the official resource server, for the sandbox's tests. It prints its port when it is up.
import http from 'node:http'
import {text} from 'node:stream/consumers'
import {HTTPFacilitatorClient, x402HTTPResourceServer, x402ResourceServer} from '@x402/core/server'
import {ExactEvmScheme} from '@x402/evm/exact/server'

const {FACILITATOR_URL, PAY_TO, NETWORK} = process.env
if (!FACILITATOR_URL) throw new Error('Without FACILITATOR_URL the library would use the public facilitator.')

const costing = (price) => ({accepts: {scheme: 'exact', network: NETWORK, payTo: PAY_TO, price}})
const seller = new x402HTTPResourceServer(
  new x402ResourceServer(new HTTPFacilitatorClient({url: FACILITATOR_URL})).register(NETWORK, new ExactEvmScheme()),
  {
    'GET /weather': costing('$0.001'),
    'PUT /echo': costing('$2.50'),
    'GET /broken': costing('$0.001'),
    'GET /palace': costing('$5000'),
  },
)
await seller.initialize()

async function answer(request) {
  const url = new URL(request.url, `http://${request.headers.host}`)
  const adapter = {
    getHeader: (name) => request.headers[name.toLowerCase()],
    getMethod: () => request.method,
    getPath: () => url.pathname,
    getUrl: () => url.href,
    getAcceptHeader: () => 'application/json',
    getUserAgent: () => '',
  }
  const result = await seller.processHTTPRequest({adapter, path: url.pathname, method: request.method})
  if (result.type === 'payment-error') return result.response
  if (result.type === 'no-payment-required') return {status: 200, body: {free: true}}
  if (url.pathname === '/broken') return {status: 500, body: {error: 'out of order'}}
  const body =
    request.method === 'PUT' ? {type: request.headers['content-type'], got: await text(request)} : {sky: 'clear'}
  const {success, headers} = await seller.processSettlement(result.paymentPayload, result.paymentRequirements)
  return success ? {status: 200, headers, body} : {status: 402, headers, body: {}}
}

const server = http.createServer(async (request, response) => {
  const {status, headers, body} = await answer(request)
  response.writeHead(status, {'Content-Type': 'application/json', ...headers}).end(JSON.stringify(body))
})
server.listen(0, '127.0.0.1', () => console.log(`seller on ${server.address().port}`))
