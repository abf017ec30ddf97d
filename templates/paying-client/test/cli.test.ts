import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import { startSeller, testEnvironment } from "./seller.ts";

function run(...urls: string[]) {
  const env = { ...process.env, ...testEnvironment() };
  return promisify(execFile)(process.execPath, ["--import", "tsx", "src/cli.ts", ...urls], { env });
}

test("bodies go to stdout, and the money to stderr", async (t) => {
  const { url } = await startSeller(t);
  const { stdout, stderr } = await run(`${url}/free`, `${url}/a`);
  assert.equal(stdout, "/free\n/a\n");
  assert.match(stderr, /\/a: paid \$0\.10, \$0\.20 left/);
});

test("it stops at the first failure", async (t) => {
  const { url, payments } = await startSeller(t);
  await assert.rejects(run(`${url}/fail`, url), { code: 1, stderr: /answered 500/ });
  assert.equal(payments.length, 1);
});

test("nothing is fetched if any argument is not a URL", async (t) => {
  const { url, requests } = await startSeller(t);
  await assert.rejects(run(url, "weather"), { code: 1, stderr: /Argument 2 is not/ });
  assert.deepEqual(requests, []);
});
