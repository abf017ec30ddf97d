import {decodePaymentResponseHeader, x402Client, x402HTTPClient} from '@x402/fetch'
import type {PaymentPayload, PaymentRequired, PaymentRequirements, SettleResponse} from '@x402/core/types'
import {ExactEvmScheme} from '@x402/evm/exact/client'
import {privateKeyToAccount} from 'viem/accounts'
import {failure, messageOf, sourceError, type X402Error} from '../system/errors.js'
import {shownUrl} from '../system/http/address.js'
import type {PaymentEvent} from './facilitator.js'
import {type Call, follow, parseLoopbackUrl, type Reply, retryOn, send} from './loopback.js'
import {dollars, isSameAddress, NETWORK} from './network.js'
import {findSandboxes, type RunningSandbox} from './running.js'
import {payableTerms, paymentRequiredOf, RUN_IN_SANDBOX} from './terms.js'

const EXCERPT_LENGTH = 300

export interface PayRequest {
  url: string
  method?: string
  data?: string
  port?: number
  /** How long to wait for a sandbox or a server that is still starting. */
  waitSeconds: number
  dataDir: string
  signal: AbortSignal
}

export interface PayResult {
  status: number
  /** Parsed if the server says that it is JSON. */
  body: unknown
  /** In token units, like the balances. */
  amount: string
  receipt: SettleResponse | null
  buyer: string
  payTo: string
  balances: {buyer: string; payee: string}
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

function bodyOf(reply: Reply): unknown {
  const isJson = /[/+]json\b/i.test(reply.header('content-type') ?? '')
  const parsed = isJson ? attempt((): unknown => JSON.parse(reply.text)) : undefined
  return parsed === undefined ? reply.text : parsed
}

function callOf({url, method, data, signal}: PayRequest): Call {
  if (data === undefined) return {url: parseLoopbackUrl(url), method, signal}
  const isJson = attempt((): unknown => JSON.parse(data)) !== undefined
  const headers = {'content-type': isJson ? 'application/json' : 'text/plain; charset=utf-8'}
  return {url: parseLoopbackUrl(url), method: method ?? 'POST', body: data, headers, signal}
}

async function sign(client: x402HTTPClient, required: PaymentRequired, url: URL): Promise<PaymentPayload> {
  try {
    return await client.createPaymentPayload(required)
  } catch (error) {
    throw sourceError({
      code: 'invalid-payment-terms',
      message: `The terms of ${shownUrl(url)} cannot be signed: ${messageOf(error)}`,
      fix: "Give the route a price in dollars, and check the payee's address.",
      cause: error,
    })
  }
}

/** Why a paid request did not end in a good answer and a settled payment. `seen` is the sandbox's side of it. */
function explainFailure(url: URL, reply: Reply, sandbox: RunningSandbox, seen?: PaymentEvent): X402Error {
  const words = paymentRequiredOf(reply)?.error ?? reply.text.replaceAll(/\s+/g, ' ').trim().slice(0, EXCERPT_LENGTH)
  const answered = `${shownUrl(url)} answered the paid request with ${reply.status}${words ? ` (${words})` : ''}`
  if (!seen && (reply.status < 400 || reply.status === 402 || reply.status >= 500)) {
    return sourceError({
      code: 'other-facilitator',
      message: `${answered} and never asked the sandbox at ${sandbox.url}, so it seems to use another facilitator.`,
      fix: `${RUN_IN_SANDBOX} Each new sandbox has new values.`,
    })
  }
  if (seen?.reason) {
    return failure({
      code: 'payment-refused',
      message: `The sandbox refused the payment to ${shownUrl(url)}: ${seen.reason}. Nothing was charged.`,
      fix: "Check the route's price, asset and timeout. The sandbox's output has the details.",
    })
  }
  return failure({
    code: 'paid-request-failed',
    message: `${answered}. ${seen?.transaction ? 'The buyer was charged all the same.' : 'The payment was not settled.'}`,
    fix: "Look at the server's output, and check --method and --data.",
  })
}

/** Asks for the price, pays it as the sandbox's buyer, and checks with the sandbox that the money moved. */
export async function pay(request: PayRequest): Promise<PayResult> {
  const {dataDir, port, signal} = request
  const first = callOf(request)
  const patience = {deadline: Date.now() + request.waitSeconds * 1000, signal}
  const sandboxes = await retryOn('no-sandbox', patience, () => findSandboxes(dataDir, port, signal))
  const {call, reply: unpaid} = await retryOn('nothing-listening', patience, () => follow(first))
  const required = payableTerms(call.url, unpaid)

  // The server's own sandbox may have come up while we waited for the server.
  const candidates = await findSandboxes(dataDir, port, signal).catch(() => sandboxes)
  const offerTo = ({payTo}: RunningSandbox): PaymentRequirements | undefined =>
    required.accepts.find((offer) => isSameAddress(offer.payTo, payTo))
  const sandbox = candidates.find(offerTo) ?? candidates[0]
  const terms = offerTo(sandbox) ?? required.accepts[0]
  const {amount, payTo} = terms
  const account = privateKeyToAccount(sandbox.buyerPrivateKey)
  const funds = await sandbox.balanceOf(account.address)
  if (BigInt(funds) < BigInt(amount)) {
    throw failure({
      code: 'insufficient-funds',
      message: `${shownUrl(call.url)} costs ${dollars(amount)}, but the buyer has ${dollars(funds)}.`,
      fix: 'Start the sandbox again for a fresh buyer; --funds DOLLARS sets what it has.',
    })
  }

  // The client's cap of $1 a payment protects real money.
  const buyer = new x402Client().register(NETWORK, new ExactEvmScheme(account)).setSpendControls(false)
  const client = new x402HTTPClient(buyer)
  const payment = await sign(client, {...required, accepts: [terms]}, call.url)
  const reply = await send({...call, headers: {...call.headers, ...client.encodePaymentSignatureHeader(payment)}})
  const seen = await sandbox.lookUp((payment.payload.authorization as {nonce: string}).nonce)
  if (reply.status >= 400 || !seen?.transaction) throw explainFailure(call.url, reply, sandbox, seen)

  return {
    status: reply.status,
    body: bodyOf(reply),
    amount,
    receipt: attempt(() => decodePaymentResponseHeader(reply.header('payment-response') ?? '')) ?? null,
    buyer: account.address,
    payTo,
    balances: {buyer: await sandbox.balanceOf(account.address), payee: await sandbox.balanceOf(payTo)},
  }
}
