import type { x402ResourceServer } from "@x402/core/server";

type AfterVerifyHook = Parameters<x402ResourceServer["onAfterVerify"]>[0];

/** Far longer than a settlement takes. After that, the chain itself refuses a second use. */
const REMEMBER_MS = 15 * 60 * 1000;

/**
 * The token tells transfers apart by payer and nonce, so we do too. The header's text would not do:
 * one payment can be written in any number of ways.
 */
function paymentId(payload: Readonly<Record<string, unknown>>): string | undefined {
  // We offer EIP-3009 only. A facilitator would check this field instead of `authorization`.
  if ("permit2Authorization" in payload) return undefined;
  const { from, nonce } = (payload.authorization ?? {}) as Record<string, unknown>;
  if (typeof from !== "string" || typeof nonce !== "string") return undefined;
  const id = `${from}:${nonce}`.toLowerCase();
  return /^0x[\da-f]{40}:0x[\da-f]{64}$/.test(id) ? id : undefined;
}

/**
 * Lets each payment through once. A handler runs after its payment is verified but before it is
 * settled, and until then every copy of that payment verifies too.
 *
 * The record is in this process's memory. Several instances need a shared store, such as Redis.
 */
export function singleUse(): AfterVerifyHook {
  const expiries = new Map<string, number>();

  return async ({ paymentPayload, result }) => {
    if (!result.isValid) return;
    const now = Date.now();
    for (const [id, expiry] of expiries) {
      if (expiry > now) break;
      expiries.delete(id);
    }

    const id = paymentId(paymentPayload.payload ?? {});
    if (!id) return { abort: true, reason: "unsupported_payment_payload" };
    if (expiries.has(id)) return { abort: true, reason: "payment_already_used" };
    expiries.set(id, now + REMEMBER_MS);
  };
}
