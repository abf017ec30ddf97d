import {decodePaymentRequiredHeader} from '@x402/core/http'
import {PaymentRequiredV2Schema} from '@x402/core/schemas'
import type {PaymentRequired, PaymentRequirements} from '@x402/core/types'
import {sourceError, usageError} from '../system/errors.js'
import {shownUrl} from '../system/http/address.js'
import type {Reply} from './loopback.js'
import {ASSET, isAddress, isSameAddress, NETWORK} from './network.js'

export const RUN_IN_SANDBOX =
  'Run the server with "x402 sandbox:start -- COMMAND", and let it read FACILITATOR_URL, PAY_TO and NETWORK.'

/** The reply's PAYMENT-REQUIRED header, if it has a sound one. */
export function paymentRequiredOf(reply: Reply): PaymentRequired | undefined {
  try {
    const required = decodePaymentRequiredHeader(reply.header('payment-required') ?? '')
    return PaymentRequiredV2Schema.safeParse(required).success ? required : undefined
  } catch {
    return undefined
  }
}

function isPayable({scheme, asset, amount, payTo, extra}: PaymentRequirements): boolean {
  const isTransfer = scheme === 'exact' && (extra?.assetTransferMethod ?? 'eip3009') === 'eip3009'
  return isTransfer && isSameAddress(asset, ASSET) && /^\d+$/.test(amount) && isAddress(payTo)
}

/** What an unpaid request was asked for, less the offers that the sandbox cannot meet. At least one is left. */
export function payableTerms(url: URL, reply: Reply): PaymentRequired & {accepts: [PaymentRequirements]} {
  if (reply.status !== 402) {
    throw usageError({
      code: 'no-payment-asked',
      message: `${shownUrl(url)} asks for no payment: it answered ${reply.status}, not 402.`,
      fix:
        reply.status >= 500
          ? `Look at the server's output: it may not reach its facilitator. ${RUN_IN_SANDBOX}`
          : 'Give the path of a paid route, and its --method if that is not GET.',
    })
  }
  const required = paymentRequiredOf(reply)
  if (!required) {
    throw sourceError({
      code: 'invalid-payment-terms',
      message: `${shownUrl(url)} answered 402 without a valid PAYMENT-REQUIRED header.`,
      fix: 'Build the server on version 2 of the protocol. On npm, that is the @x402/ packages.',
    })
  }
  const onNetwork = required.accepts.filter(({network}) => network === NETWORK)
  if (onNetwork.length === 0) {
    const networks = new Set(required.accepts.map(({network}) => network))
    throw sourceError({
      code: 'other-network',
      message: `${shownUrl(url)} wants to be paid on ${[...networks].join(' or ')}, but the sandbox is ${NETWORK}.`,
      fix: RUN_IN_SANDBOX,
    })
  }
  const accepts = onNetwork.filter(isPayable)
  if (accepts.length > 0) return {...required, accepts: accepts as [PaymentRequirements]}
  const offers = onNetwork.map(({scheme, amount, asset, payTo}) => `${amount} of ${asset} to ${payTo} (${scheme})`)
  throw sourceError({
    code: 'unsupported-payment-terms',
    message: `The sandbox cannot pay what ${shownUrl(url)} asks: ${offers.join(', or ')}.`,
    fix: 'Use the scheme "exact" without Permit2, a price in dollars, and an address as the payee.',
  })
}
