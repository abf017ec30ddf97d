import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import { BUYER_SETTINGS } from "../src/config.ts";
import { type Environment, parseSettings, readEnvironment } from "../src/settings.ts";
import { testEnvironment } from "./seller.ts";

const parse = (env: Environment) => parseSettings(BUYER_SETTINGS, env);

test("amounts are read exactly, or not at all", () => {
  assert.equal(parse(testEnvironment({ BUDGET: "$1.000001" })).budget, 1_000_001n);
  for (const BUDGET of ["", "-1", "1e3", "1,5", ".5", "0.0000001", "Infinity"]) {
    assert.throws(() => parse(testEnvironment({ BUDGET })), /BUDGET is not/);
  }
});

test("every bad setting is reported at once", () => {
  const env = { NETWORK: "base", MAX_PAYMENT: "x", BUDGET: "x", ALLOWED_PAY_TO: "0x12" };
  assert.throws(() => parse(env), /_KEY .*\nNETWORK .*\nMAX_PAYMENT .*\nBUDGET .*\nALLOWED_PAY_TO/);
});

test("a key shows neither in the settings nor in an error", () => {
  const env = testEnvironment();
  const key = env.BUYER_PRIVATE_KEY.slice(2);
  assert.ok(!inspect(parse(env), { depth: null }).includes(key));
  for (const bad of [{ BUYER_PRIVATE_KEY: "f".repeat(64) }, { ALLOWED_PAY_TO: key }]) {
    assert.throws(
      () => parse({ ...env, ...bad }),
      (error: Error) => /not valid/.test(error.message) && !/[\da-f]{64}/.test(inspect(error)),
    );
  }
});

test("the environment wins over .env", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "config-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const file = join(folder, ".env");
  writeFileSync(file, "\uFEFFMAX_PAYMENT=1\r\nBUDGET=1\r\n");
  assert.deepEqual(readEnvironment(file, { BUDGET: "2" }), { MAX_PAYMENT: "1", BUDGET: "2" });
});
