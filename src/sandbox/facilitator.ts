import {x402Facilitator} from '@x402/core/facilitator'
import {PaymentPayloadV2Schema, PaymentRequirementsV2Schema, z} from '@x402/core/schemas'
import type {PaymentPayload, PaymentRequirements, SettleResponse, VerifyResponse} from '@x402/core/types'
import {ExactEvmScheme} from '@x402/evm/exact/facilitator'
import {messageOf} from '../system/errors.js'
import type {Chain} from './chain.js'
import {NETWORK} from './network.js'

/** What became of a payment. It has either a `transaction` or the `reason` why it was refused. */
export interface PaymentEvent {
  amount?: string
  payer?: string
  resource?: string
  transaction?: string
  reason?: string
  detail?: string
}

export interface Answer {
  status: number
  body: unknown
}

export interface Facilitator {
  supported(): Answer
  verify(request: unknown): Promise<Answer>
  settle(request: unknown): Promise<Answer>
  /** Whether a server has brought the payment with this nonce here, and what came of it. */
  lookUp(nonce: string): PaymentEvent | undefined
}

interface Step<Response> {
  run(payload: PaymentPayload, requirements: PaymentRequirements): Promise<Response>
  refusal(reason: string, detail: string, network: string): Response
  outcome(response: Response): PaymentEvent
}

/** The official facilitator with the `exact` scheme of protocol v2, and nothing else, on `chain`. */
export function createFacilitator(chain: Chain, report: (event: PaymentEvent) => void): Facilitator {
  const official = new x402Facilitator().register(NETWORK, new ExactEvmScheme(chain.signer))
  const schema = z.object({paymentPayload: PaymentPayloadV2Schema, paymentRequirements: PaymentRequirementsV2Schema})
  const seen = new Map<string, PaymentEvent>()

  async function answer<Response>(request: unknown, step: Step<Response>): Promise<Answer> {
    const parsed = schema.safeParse(request)
    if (!parsed.success) {
      const [issue] = parsed.error.issues
      const reason = issue?.path.at(-1) === 'x402Version' ? 'invalid_x402_version' : 'invalid_payload'
      const detail = `${issue?.path.join('.') || 'The body'}: ${issue?.message}`
      report({reason, detail})
      return {status: 400, body: step.refusal(reason, detail, NETWORK)}
    }
    const payload = parsed.data.paymentPayload as PaymentPayload
    const requirements = parsed.data.paymentRequirements as PaymentRequirements
    const {scheme, network, amount} = requirements
    const offer = `The sandbox settles the scheme exact on ${NETWORK} only.`
    let body: Response
    if (network !== NETWORK) body = step.refusal('invalid_network', offer, network)
    else if (scheme !== 'exact') body = step.refusal('unsupported_scheme', offer, network)
    else {
      // The scheme throws on a field that is not the number or the address that it should be.
      body = await step
        .run(payload, requirements)
        .catch((error: unknown) => step.refusal('invalid_payload', messageOf(error), network))
    }

    const event = {amount, resource: payload.resource?.url, ...step.outcome(body)}
    const nonce = (payload.payload.authorization as {nonce?: unknown} | null | undefined)?.nonce
    if (typeof nonce === 'string' && !seen.get(nonce)?.transaction) seen.set(nonce, event)
    if (event.transaction || event.reason) report(event)
    return {status: 200, body}
  }

  return {
    supported: () => ({status: 200, body: official.getSupported()}),
    lookUp: (nonce) => seen.get(nonce),
    verify: (request) =>
      answer<VerifyResponse>(request, {
        run: (payload, requirements) => official.verify(payload, requirements),
        refusal: (invalidReason, invalidMessage) => ({isValid: false, invalidReason, invalidMessage}),
        outcome: ({payer, invalidReason, invalidMessage}) => ({payer, reason: invalidReason, detail: invalidMessage}),
      }),
    settle: (request) =>
      answer<SettleResponse>(request, {
        run: (payload, requirements) => official.settle(payload, requirements),
        refusal: (errorReason, errorMessage, network) =>
          ({success: false, errorReason, errorMessage, transaction: '', network}) as SettleResponse,
        outcome: ({success, payer, transaction, errorReason, errorMessage}) =>
          success ? {payer, transaction} : {payer, reason: errorReason, detail: errorMessage},
      }),
  }
}
