import type { PaymentPayload } from "@x402/core/types";
import express from "express";
import { listen } from "./listen.ts";

export const GOOD_SIGNATURE = "0x600d";

/** A facilitator on loopback that moves no money. It accepts GOOD_SIGNATURE and nothing else. */
export async function startFacilitator(network: string) {
  const settled: PaymentPayload[] = [];
  const app = express()
    .use(express.json())
    .get("/supported", (_request, response) => {
      const kinds = [{ x402Version: 2, scheme: "exact", network }];
      response.json({ kinds, extensions: [], signers: {} });
    })
    .post("/verify", (request, response) => {
      const isValid = request.body.paymentPayload.payload.signature === GOOD_SIGNATURE;
      response.json({ isValid, invalidReason: isValid ? undefined : "invalid_signature" });
    })
    .post("/settle", (request, response) => {
      settled.push(request.body.paymentPayload);
      response.json({ success: true, transaction: `0x${"1".repeat(64)}`, network });
    });

  return { ...(await listen(app)), settled };
}
