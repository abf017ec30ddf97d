import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import type { PaymentPayload } from "@x402/core/types";
import { Hono } from "hono";

export const GOOD_SIGNATURE = "0x600d";

/** A facilitator on loopback that moves no money. It accepts GOOD_SIGNATURE and nothing else. */
export async function startFacilitator(network: string) {
  const settled: PaymentPayload[] = [];
  const app = new Hono()
    .get("/supported", (c) =>
      c.json({
        kinds: [{ x402Version: 2, scheme: "exact", network }],
        extensions: [],
        signers: {},
      }),
    )
    .post("/verify", async (c) => {
      const { paymentPayload } = await c.req.json();
      const isValid = paymentPayload.payload.signature === GOOD_SIGNATURE;
      return c.json({ isValid, invalidReason: isValid ? undefined : "invalid_signature" });
    })
    .post("/settle", async (c) => {
      settled.push((await c.req.json()).paymentPayload);
      return c.json({ success: true, transaction: `0x${"1".repeat(64)}`, network });
    });

  const server = serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 });
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, settled, close: () => server.close() };
}
