import { HTTPFacilitatorClient, x402ResourceServer } from "@x402/core/server";
import { ExactEvmScheme } from "@x402/evm/exact/server";
import { paymentMiddleware } from "@x402/hono";
import { Hono } from "hono";
import type { Config } from "./config.ts";
import { paywall } from "./paywall.ts";
import { singleUse } from "./single-use.ts";
import { getWeather } from "./weather.ts";

/** In US dollars, paid in USDC. */
export const PRICE = "{{ dollar_price }}";

export function createApp({ facilitatorUrl, network, payTo }: Config, weather = getWeather): Hono {
  const payments = new x402ResourceServer(new HTTPFacilitatorClient({ url: facilitatorUrl }))
    .register(network, new ExactEvmScheme())
    .onAfterVerify(singleUse());

  const paidRoutes = {
    // Not "GET /weather": Hono also runs a GET handler for HEAD, which would then be free.
    "/weather": {
      accepts: { scheme: "exact", price: PRICE, network, payTo },
      description: "The current weather in a city",
      mimeType: "application/json",
    },
  };

  const app = new Hono();
  app.use(paymentMiddleware(paidRoutes, payments, undefined, paywall));
  app.get("/health", (c) => c.json({ status: "ok" }));
  app.get("/weather", async (c) => c.json(await weather(c.req.query("city") ?? "Lisbon")));
  return app;
}
