import { HTTPFacilitatorClient, x402ResourceServer } from "@x402/core/server";
import { ExactEvmScheme } from "@x402/evm/exact/server";
import { paymentMiddleware } from "@x402/express";
import express from "express";
import type { Config } from "./config.ts";
import { answerError, exposeStatus } from "./failures.ts";
import { paywall } from "./paywall.ts";
import { singleUse } from "./single-use.ts";
import { getWeather } from "./weather.ts";

/** In US dollars, paid in USDC. */
export const PRICE = "{{ dollar_price }}";

export function createApp({ facilitatorUrl, network, payTo }: Config, weather = getWeather) {
  const payments = new x402ResourceServer(new HTTPFacilitatorClient({ url: facilitatorUrl }))
    .register(network, new ExactEvmScheme())
    .onAfterVerify(singleUse());

  const paidRoutes = {
    // Not "GET /weather": Express also runs a GET handler for HEAD, which would then be free.
    // Like Express, the middleware ignores case and a trailing slash.
    "/weather": {
      accepts: { scheme: "exact", price: PRICE, network, payTo },
      description: "The current weather in a city",
      mimeType: "application/json",
    },
  };

  const app = express();
  app.disable("x-powered-by");
  // With ETags, a caller could pay and get an empty 304.
  app.disable("etag");
  app.use(paymentMiddleware(paidRoutes, payments, undefined, paywall), exposeStatus);

  app.get("/health", (_request, response) => {
    response.json({ status: "ok" });
  });

  app.get("/weather", async (request, response) => {
    const { city = "Lisbon" } = request.query;
    if (typeof city !== "string") {
      response.status(400).json({ error: "Give one city." });
      return;
    }
    response.json(await weather(city));
  });

  app.use(answerError);
  return app;
}
