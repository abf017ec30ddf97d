import { decodePaymentRequiredHeader, decodePaymentResponseHeader } from "@x402/core/http";
import type { PaymentRequirements } from "@x402/core/types";
import { ExactEvmScheme } from "@x402/evm/exact/client";
import { wrapFetchWithPayment, x402Client } from "@x402/fetch";
import type { BuyerConfig } from "./config.ts";
import { chooseOffer } from "./offers.ts";
import { PaymentError } from "./payment-error.ts";
import { formatDollars } from "./usdc.ts";

export interface Purchase {
  response: Response;
  /** What was signed and sent, in millionths of a dollar. Zero for a free request. */
  paid: bigint;
}

/** Fetches and pays. The budget is this object's own, in memory: share one Buyer among callers. */
export class Buyer {
  readonly #config: BuyerConfig;
  readonly #send: typeof fetch;
  #spent = 0n;

  constructor(config: BuyerConfig, send: typeof fetch = fetch) {
    this.#config = config;
    this.#send = send;
  }

  get spent(): bigint {
    return this.#spent;
  }

  get remaining(): bigint {
    return this.#config.budget - this.#spent;
  }

  /** Like the global fetch, but pays once if asked to. Throws a PaymentError if that fails. */
  async fetch(input: string | URL | Request, init?: RequestInit): Promise<Purchase> {
    let paid: bigint | undefined;
    let declined: unknown;

    const client = new x402Client()
      .register(this.#config.network, new ExactEvmScheme(this.#config.account))
      // Our limits replace the SDK's, which would refuse anything above $1.
      .setSpendControls(false);
    // The SDK's hooks run only after it has picked an offer, so we step in ahead of them.
    const sign = client.createPaymentPayload.bind(client);
    client.createPaymentPayload = async (required) => {
      try {
        const offer = chooseOffer(required, this.#config);
        const payload = await this.#spend(offer, () => sign({ ...required, accepts: [offer] }));
        paid = BigInt(offer.amount);
        return payload;
      } catch (error) {
        // Kept aside, because the SDK throws a plain Error in its place.
        declined = error;
        throw error;
      }
    };

    const response = await wrapFetchWithPayment(this.#send, client)(input, init).catch((cause) => {
      if (paid === undefined) throw declined ?? cause;
      const message = `A payment of ${formatDollars(paid)} got no answer, and counts as spent.`;
      throw new PaymentError("unanswered", message, { cause });
    });
    if (paid !== undefined && response.status === 402) {
      throw new PaymentError(
        "refused",
        `The server refused a payment of ${formatDollars(paid)}: ${refusalReason(response)}. ` +
          `Check that ${this.#config.account.address} holds USDC on ${this.#config.network}. ` +
          "The payment counts as spent, since the server could still collect it.",
      );
    }
    return { response, paid: paid ?? 0n };
  }

  /** Takes the price before the first await, so calls made at once cannot spend the same money. */
  async #spend<T>(offer: PaymentRequirements, sign: () => Promise<T>): Promise<T> {
    const amount = BigInt(offer.amount);
    if (amount > this.remaining) {
      const [price, left, all] = [amount, this.remaining, this.#config.budget].map(formatDollars);
      throw new PaymentError(
        "over-budget",
        `Not paid: the price, ${price}, is above the ${left} left of the ${all} budget (BUDGET).`,
      );
    }
    this.#spent += amount;
    try {
      return await sign();
    } catch (cause) {
      // The only refund. Whoever holds a signature can collect it, whatever they tell us.
      this.#spent -= amount;
      const message = "Not paid: the server's offer could not be signed.";
      throw new PaymentError("unsupported-offer", message, { cause });
    }
  }
}

/** A failed settlement is explained in the receipt, and a failed verification in a new offer. */
function refusalReason({ headers }: Response): string {
  const receipt = headers.get("PAYMENT-RESPONSE");
  try {
    const reason = receipt
      ? decodePaymentResponseHeader(receipt).errorReason
      : decodePaymentRequiredHeader(headers.get("PAYMENT-REQUIRED") ?? "").error;
    return reason ? JSON.stringify(reason.slice(0, 200)) : "no reason given";
  } catch {
    return "no reason given";
  }
}
