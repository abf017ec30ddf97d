import assert from "node:assert/strict";
import { tmpdir } from "node:os";
import { type TestContext, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { parseApiUrl, readText } from "../src/api.ts";
import { startSeller, testEnvironment } from "./seller.ts";

/** Starts the server as README.md tells an MCP client to, from another folder. */
async function connect(t: TestContext, API_URL: string) {
  const client = new Client({ name: "test", version: "1.0.0" });
  const args = [fileURLToPath(new URL("../src/start.js", import.meta.url))];
  const env = testEnvironment({ API_URL });
  t.after(() => client.close());
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args, env, cwd: tmpdir() }),
  );
  const call = async (path: string) => {
    const { content, isError } = await client.callTool({ name: "call_api", arguments: { path } });
    return `${isError ? "error" : "ok"}: ${JSON.stringify(content)}`;
  };
  return { client, call };
}

test("calls are paid for until the budget is gone, and failures are tool errors", async (t) => {
  const { url, payments } = await startSeller(t);
  const { client, call } = await connect(t, url);
  assert.match(await call("/redirect?to=/weather"), /^ok: .*weather.*Paid \$0\.10\. \$0\.20/);
  assert.match(await call("/fail"), /^error: .*answered 500/);
  assert.match(await call("/refuse"), /^error: .*insufficient_funds.*ask the user/);
  assert.match(await call("/weather"), /^error: .*BUDGET.*will not help/);
  assert.equal(payments.length, 3);
  const { structuredContent } = await client.callTool({ name: "get_budget" });
  const report = { budget: "$0.30", spent: "$0.30", remaining: "$0.00", maxPayment: "$0.10" };
  assert.deepEqual(structuredContent, report);
});

test("no path and no redirect leads to another origin", async (t) => {
  const [api, other] = [await startSeller(t), await startSeller(t)];
  const { call } = await connect(t, api.url);
  const { host } = new URL(other.url);
  for (const path of [other.url, `//${host}`, `/\\${host}`, `/redirect?to=${other.url}`]) {
    assert.match(await call(path), /^error: .*the only origin/, path);
  }
  assert.match(await call("/redirect?to="), /^error: .*redirected more than 5 times/);
  assert.deepEqual([other.requests, api.payments], [[], []]);
});

test("API_URL has to be an http(s) URL without a login", () => {
  for (const text of ["", "localhost:4021", "http://", "http://me:secret@localhost"]) {
    assert.equal(parseApiUrl(text), undefined, text);
  }
});

test("a long answer is cut off, and says so", async () => {
  assert.match(await readText(new Response("é".repeat(200_000))), /^é{100000}\n\[Cut off/);
});
