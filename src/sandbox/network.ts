import {usageError} from '../system/errors.js'

export type Hex = `0x${string}`

/** Base Sepolia and its USDC: with these, stock servers and clients understand a price in dollars. */
export const CHAIN_ID = 84532
export const NETWORK = `eip155:${CHAIN_ID}` as const
export const ASSET = '0x036CbD53842c5426634e7929541eC2318f3dCF7e'

const DECIMALS = 6

/** What a server and a buyer need to know. */
export interface SandboxFacts {
  facilitatorUrl: string
  network: typeof NETWORK
  payTo: Hex
  asset: Hex
  buyer: Hex
  buyerPrivateKey: Hex
}

export function environmentOf(facts: SandboxFacts): Record<string, string> {
  return {
    FACILITATOR_URL: facts.facilitatorUrl,
    PAY_TO: facts.payTo,
    NETWORK: facts.network,
    BUYER_PRIVATE_KEY: facts.buyerPrivateKey,
  }
}

export function isAddress(text: string): text is Hex {
  return /^0x[\da-f]{40}$/i.test(text)
}

export function isSameAddress(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase()
}

/** Dollars as typed, in token units. */
export function parseFunds(typed: string): bigint {
  const [, whole, fraction = ''] = /^\$?(\d{1,15})(?:\.(\d{1,6}))?$/.exec(typed) ?? []
  if (whole !== undefined) return BigInt(whole + fraction.padEnd(DECIMALS, '0'))
  throw usageError({
    code: 'invalid-funds',
    message: `--funds ${JSON.stringify(typed)} is not an amount of dollars.`,
    fix: 'Write it like 100 or 0.25, with at most 15 digits before the point and 6 after it.',
  })
}

/** Token units as `$1.50` or `$0.001`. */
export function dollars(units: bigint | string): string {
  const digits = String(units).padStart(DECIMALS + 1, '0')
  return `$${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS).replace(/0{1,4}$/, '')}`
}
