import assert from "node:assert/strict";
import { test } from "node:test";
import { paywall } from "../src/paywall.ts";

function pageFor(network: `eip155:${number}`, url = "http://localhost/weather"): string {
  const payTo = `0x${"1".repeat(40)}`;
  const asset = `0x${"2".repeat(40)}`;
  const terms = { scheme: "exact", amount: "1234567", maxTimeoutSeconds: 60, extra: {} };
  const accepts = [{ ...terms, network, payTo, asset }];
  return paywall.generateHtml({ x402Version: 2, resource: { url }, accepts });
}

test("the page has the exact price and the network", () => {
  assert.ok(pageFor("eip155:84532").includes("1.234567"));
  assert.ok(pageFor("eip155:84532").includes("Paid on Base Sepolia (testnet)"));
  assert.ok(/Paid on Base[.<]/.test(pageFor("eip155:8453")));
});

test("the caller's URL adds no markup to the page", () => {
  const tags = (page: string) => page.split("<").length;
  const page = pageFor("eip155:84532", "http://localhost/weather?city=</script><b>$'$&");
  assert.equal(tags(page), tags(pageFor("eip155:84532")));
});
