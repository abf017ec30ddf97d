import { formatUnits, parseUnits } from "viem";

/** The token's address on each network that we pay on. */
export const USDC = {
  "eip155:84532": "0x036CbD53842c5426634e7929541eC2318f3dCF7e",
  "eip155:8453": "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913",
} as const;

export type Network = keyof typeof USDC;

/** Every amount is a bigint of the token's units: millionths of a dollar. */
const DECIMALS = 6;

/** Reads "0.25" or "$0.25". Gives undefined for other text, and for what would need rounding. */
export function parseDollars(text: string): bigint | undefined {
  const digits = /^\$?(\d+(?:\.\d{1,6})?)$/.exec(text)?.[1];
  return digits === undefined ? undefined : parseUnits(digits, DECIMALS);
}

export function formatDollars(units: bigint): string {
  const [whole, fraction = ""] = formatUnits(units, DECIMALS).split(".");
  return `$${whole}.${fraction.padEnd(2, "0")}`;
}
