import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { type TestContext, test } from "node:test";
import { decodePaymentRequiredHeader, decodePaymentResponseHeader } from "@x402/core/http";
import { createApp, PRICE } from "../src/app.ts";
import { getWeather } from "../src/weather.ts";
import { GOOD_SIGNATURE, startFacilitator } from "./facilitator.ts";
import { listen } from "./listen.ts";

const network = "eip155:84532";
const payTo = `0x${"1".repeat(40)}`;
const payer = `0x${"ab".repeat(20)}`;

async function setUp(t: TestContext, handler = getWeather) {
  const facilitator = await startFacilitator(network);
  t.after(facilitator.close);
  const weather = t.mock.fn(handler);
  const app = createApp({ facilitatorUrl: facilitator.url, network, payTo, port: 0 }, weather);
  const { url, close } = await listen(app);
  t.after(close);
  const unpaid = await fetch(`${url}/weather`);
  const [offer] = decodePaymentRequiredHeader(unpaid.headers.get("PAYMENT-REQUIRED") ?? "").accepts;

  return {
    app,
    url,
    offer,
    settled: facilitator.settled,
    runs: () => weather.mock.callCount(),
    pay: (payload: object, { indent = 0, method = "GET", path = "/weather?city=Oslo" } = {}) => {
      const json = JSON.stringify({ x402Version: 2, accepted: offer, payload }, null, indent);
      return fetch(url + path, { method, headers: { "PAYMENT-SIGNATURE": btoa(json) } });
    },
  };
}

function newPayment() {
  const nonce = `0x${randomBytes(32).toString("hex")}`;
  return { signature: GOOD_SIGNATURE, authorization: { from: payer, nonce } };
}

test("/health is free", async (t) => {
  const { url } = await setUp(t);
  const response = await fetch(`${url}/health`);
  assert.equal(response.status, 200);
  assert.deepEqual(await response.json(), { status: "ok" });
});

test("/weather names its price and does no work until it is paid", async (t) => {
  const { url, offer, runs } = await setUp(t);
  for (const path of ["/weather", "/weather/", "/WEATHER", "/Weather/"]) {
    for (const method of ["GET", "HEAD"]) {
      assert.equal((await fetch(url + path, { method })).status, 402);
    }
  }
  assert.equal(offer?.payTo, payTo);
  assert.equal(offer?.network, network);
  assert.equal(Number(offer?.amount) / 1e6, Number(PRICE.replace("$", "")));
  assert.equal(runs(), 0);
});

test("each payment buys the weather and a receipt", async (t) => {
  const { pay, settled } = await setUp(t);
  for (const response of await Promise.all([pay(newPayment()), pay(newPayment())])) {
    assert.equal(response.status, 200);
    assert.deepEqual(await response.json(), await getWeather("Oslo"));
    assert.ok(decodePaymentResponseHeader(response.headers.get("PAYMENT-RESPONSE") ?? "").success);
  }
  assert.equal(settled.length, 2);
});

test("a forged payment is refused and does not use up the real one", async (t) => {
  const { pay, runs } = await setUp(t);
  const payment = newPayment();
  assert.equal((await pay({ ...payment, signature: "0xbad0" })).status, 402);
  assert.equal(runs(), 0);
  assert.equal((await pay(payment)).status, 200);
});

test("one payment, sent many times at once and in many spellings, is served once", async (t) => {
  const { pay, runs, settled } = await setUp(t);
  const payment = newPayment();
  const { from, nonce } = payment.authorization;
  const upper = (hex: string) => `0x${hex.slice(2).toUpperCase()}`;
  const responses = await Promise.all([
    pay(payment),
    pay(payment),
    pay(payment, { indent: 2 }),
    pay({ ...payment, authorization: { nonce: upper(nonce), from: upper(from) } }),
    pay({ ...payment, authorization: { from, nonce: nonce.slice(2) } }),
    pay({ ...newPayment(), permit2Authorization: {} }),
  ]);
  assert.deepEqual(responses.map(({ status }) => status).sort(), [200, 402, 402, 402, 402, 402]);
  assert.equal(runs(), 1);
  assert.equal(settled.length, 1);
});

test("a handler that throws or rejects charges nothing and keeps its error private", async (t) => {
  t.mock.method(console, "error", () => {});
  const fail = () => {
    throw new Error("No forecast");
  };
  for (const handler of [fail, async () => fail()]) {
    const { pay, settled } = await setUp(t, handler);
    const response = await pay(newPayment());
    assert.equal(response.status, 500);
    assert.deepEqual(await response.json(), { error: "Internal Server Error" });
    assert.equal(settled.length, 0);
  }
});

test("a bad request is not charged", async (t) => {
  const { pay, settled } = await setUp(t);
  assert.equal((await pay(newPayment(), { path: "/weather?city=a&city=b" })).status, 400);
  assert.equal(settled.length, 0);
});

test("a failure that is sent with writeHead is not charged", async (t) => {
  const { app, pay, settled } = await setUp(t);
  app.post("/weather", (_request, response) => {
    response.writeHead(503).end();
  });
  assert.equal((await pay(newPayment(), { method: "POST" })).status, 503);
  assert.equal(settled.length, 0);
});
