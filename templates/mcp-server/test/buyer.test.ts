import assert from "node:assert/strict";
import { test } from "node:test";
import { Buyer } from "../src/buyer.ts";
import { BUYER_SETTINGS } from "../src/config.ts";
import { parseSettings } from "../src/settings.ts";
import { USDC } from "../src/usdc.ts";
import { PAYEE, startSeller, testEnvironment } from "./seller.ts";

const STRANGER = `0x${"2".repeat(40)}`;

function newBuyer(changes?: Record<string, string>): Buyer {
  return new Buyer(parseSettings(BUYER_SETTINGS, testEnvironment(changes)));
}

test("three dimes fit in thirty cents, and then only free requests go through", async (t) => {
  const { url, payments } = await startSeller(t);
  const buyer = newBuyer();
  for (let count = 0; count < 3; count++) assert.equal((await buyer.fetch(url)).paid, 100_000n);
  await assert.rejects(buyer.fetch(url), { code: "over-budget" });
  assert.equal((await buyer.fetch(`${url}/free`)).paid, 0n);
  assert.equal(payments.length, 3);
});

test("the budget holds for calls made at once", async (t) => {
  const { url, payments } = await startSeller(t);
  const buyer = newBuyer();
  await Promise.allSettled(Array.from({ length: 10 }, () => buyer.fetch(url)));
  assert.equal(payments.length, 3);
  assert.equal(buyer.remaining, 0n);
});

test("a cap above the SDK's own $1 is honoured", async (t) => {
  const { url } = await startSeller(t, [{ amount: "2500000" }]);
  assert.equal((await newBuyer({ MAX_PAYMENT: "2.5", BUDGET: "3" }).fetch(url)).paid, 2_500_000n);
});

test("the cheapest allowed offer is taken", async (t) => {
  const offers = [{}, { amount: "1", payTo: STRANGER }, { amount: "7" }, { amount: "10" }];
  const { url, payments } = await startSeller(t, offers);
  await newBuyer({ ALLOWED_PAY_TO: `0x${"AB".repeat(20)}` }).fetch(url);
  assert.deepEqual(payments, ["7"]);
});

test("an offer outside the settings is not paid and costs nothing", async (t) => {
  const cases: [object, string][] = [
    [{ amount: "100001" }, "over-cap"],
    [{ payTo: STRANGER }, "payee-not-allowed"],
    [{ asset: STRANGER }, "unsupported-offer"],
    [{ network: "eip155:8453", asset: USDC["eip155:8453"] }, "unsupported-offer"],
    [{ scheme: "upto" }, "unsupported-offer"],
    [{ amount: "-1" }, "unsupported-offer"],
    [{ amount: "0.01" }, "unsupported-offer"],
    [{ payTo: null }, "unsupported-offer"],
    [{ extra: { assetTransferMethod: "permit2" } }, "unsupported-offer"],
    [{ extra: {} }, "unsupported-offer"],
  ];
  const buyer = newBuyer({ ALLOWED_PAY_TO: PAYEE });
  for (const [offer, code] of cases) {
    const { url, payments } = await startSeller(t, [offer]);
    await assert.rejects(buyer.fetch(url), { code }, JSON.stringify(offer));
    assert.deepEqual(payments, []);
  }
  assert.equal(buyer.spent, 0n);
});

test("a payment that was sent is spent, whatever the server says", async (t) => {
  const { url } = await startSeller(t);
  const buyer = newBuyer();
  await assert.rejects(buyer.fetch(`${url}/refuse`), { code: "refused", message: /insufficient/ });
  await assert.rejects(buyer.fetch(`${url}/drop`), { code: "unanswered" });
  assert.equal((await buyer.fetch(`${url}/fail`)).response.status, 500);
  assert.equal(buyer.spent, 300_000n);
});
