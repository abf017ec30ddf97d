import type { PaymentRequired, PaymentRequirements } from "@x402/core/types";
import { isAddress, isAddressEqual } from "viem";
import type { BuyerConfig } from "./config.ts";
import { PaymentError } from "./payment-error.ts";
import { formatDollars, type Network, USDC } from "./usdc.ts";

/** The cheapest of a server's offers that the settings allow. Throws if there is none. */
export function chooseOffer(required: PaymentRequired, config: BuyerConfig): PaymentRequirements {
  const { network, allowedPayTo, maxPayment } = config;
  const offers = required.x402Version === 2 ? [required.accepts].flat() : [];
  const transfers = offers.filter((offer) => isUsdcTransfer(offer, network));
  if (transfers.length === 0) {
    throw new PaymentError(
      "unsupported-offer",
      `Not paid: the server offers no exact USDC payment (x402 version 2) on NETWORK ${network}.`,
    );
  }

  const [cheapest] = transfers
    .filter(({ payTo }) => ["any", payTo.toLowerCase()].includes(allowedPayTo.toLowerCase()))
    .sort((a, b) => (BigInt(a.amount) < BigInt(b.amount) ? -1 : 1));
  if (!cheapest) {
    throw new PaymentError(
      "payee-not-allowed",
      `Not paid: the payee is ${transfers[0]?.payTo}, but ALLOWED_PAY_TO is ${allowedPayTo}.`,
    );
  }

  if (BigInt(cheapest.amount) > maxPayment) {
    const [price, cap] = [BigInt(cheapest.amount), maxPayment].map(formatDollars);
    throw new PaymentError(
      "over-cap",
      `Not paid: the price, ${price}, is above the cap of ${cap} for one payment (MAX_PAYMENT).`,
    );
  }
  return cheapest;
}

/** The SDK passes on an offer as the server wrote it, so no field is sure to have its type. */
function isUsdcTransfer(offer: PaymentRequirements | undefined, network: Network): boolean {
  return (
    offer?.scheme === "exact" &&
    offer.network === network &&
    isAddressText(offer.payTo) &&
    isAddressText(offer.asset) &&
    isAddressEqual(offer.asset, USDC[network]) &&
    typeof offer.amount === "string" &&
    /^\d{1,78}$/.test(offer.amount) &&
    // EIP-3009 authorizes one transfer. The other method, Permit2, rests on a standing allowance.
    (offer.extra?.assetTransferMethod ?? "eip3009") === "eip3009"
  );
}

function isAddressText(value: unknown): value is `0x${string}` {
  return typeof value === "string" && isAddress(value, { strict: false });
}
