import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { parseConfig, readEnvironment } from "../src/config.ts";

const valid = { FACILITATOR_URL: "http://127.0.0.1:4022", PAY_TO: `0x${"1".repeat(40)}` };

test("the port is 4021 unless it is set", () => {
  assert.equal(parseConfig(valid).port, 4021);
  assert.equal(parseConfig({ ...valid, PORT: "8080" }).port, 8080);
});

test("the facilitator has to be named", () => {
  for (const FACILITATOR_URL of [undefined, "", " "]) {
    assert.throws(() => parseConfig({ ...valid, FACILITATOR_URL }), /FACILITATOR_URL is not set/);
  }
});

test("every bad setting is reported at once", () => {
  const env = { FACILITATOR_URL: "localhost:1", PAY_TO: "0x12", NETWORK: "base", PORT: "70000" };
  assert.throws(() => parseConfig(env), /FACILITATOR_URL .*\nPAY_TO .*\nNETWORK .*\nPORT /);
});

test("the environment wins over .env", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "config-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const file = join(folder, ".env");
  writeFileSync(file, "\uFEFFNETWORK=eip155:8453\r\nPORT=1\r\n");
  assert.deepEqual(readEnvironment(file, { PORT: "2" }), { NETWORK: "eip155:8453", PORT: "2" });
});
