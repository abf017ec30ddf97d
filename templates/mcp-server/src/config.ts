import { type Address, isAddress, type LocalAccount, zeroAddress } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import type { Settings } from "./settings.ts";
import { type Network, parseDollars, USDC } from "./usdc.ts";

export interface BuyerConfig {
  /** Signs the payments. It does not show its key, even when it is logged. */
  account: LocalAccount;
  network: Network;
  /** The most for one payment, in millionths of a dollar. */
  maxPayment: bigint;
  /** The most for all payments together, in millionths of a dollar. */
  budget: bigint;
  allowedPayTo: Address | "any";
}

const DOLLARS = "dollars with at most six decimals, such as 0.25";

export const BUYER_SETTINGS: Settings<BuyerConfig> = {
  account: {
    name: "BUYER_PRIVATE_KEY",
    parse: parseKey,
    hint: "the paying wallet's private key, 0x and 64 hex digits",
  },
  network: {
    name: "NETWORK",
    fallback: "{{ network }}",
    parse: (text) => (Object.hasOwn(USDC, text) ? (text as Network) : undefined),
    hint: Object.keys(USDC).join(" or "),
  },
  maxPayment: {
    name: "MAX_PAYMENT",
    fallback: "{{ cap_amount }}",
    parse: parseDollars,
    hint: DOLLARS,
  },
  budget: {
    name: "BUDGET",
    fallback: "{{ budget_amount }}",
    parse: parseDollars,
    hint: DOLLARS,
  },
  allowedPayTo: {
    name: "ALLOWED_PAY_TO",
    fallback: "{{ payee }}",
    parse: parsePayee,
    hint: 'an address, 0x and 40 hex digits, or "any"',
  },
};

function parseKey(text: string): LocalAccount | undefined {
  // Some wallets export a key without its 0x.
  const digits = /^(?:0x)?([\da-f]{64})$/i.exec(text)?.[1];
  try {
    return digits === undefined ? undefined : privateKeyToAccount(`0x${digits}`);
  } catch {
    // The number is off the curve. The error is dropped, since it may quote the key.
    return undefined;
  }
}

function parsePayee(text: string): Address | "any" | undefined {
  if (text === "any") return text;
  return isAddress(text, { strict: false }) && text !== zeroAddress ? text : undefined;
}
