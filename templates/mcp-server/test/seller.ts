import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { TestContext } from "node:test";
import { generatePrivateKey } from "viem/accounts";
import { USDC } from "../src/usdc.ts";

export const PAYEE = `0x${"ab".repeat(20)}`;

/** Every setting, with a new key, so that no test depends on a default or on your .env. */
export function testEnvironment(changes: Record<string, string> = {}) {
  return {
    BUYER_PRIVATE_KEY: generatePrivateKey(),
    NETWORK: "eip155:84532",
    MAX_PAYMENT: "0.1",
    BUDGET: "0.3",
    ALLOWED_PAY_TO: "any",
    ...changes,
  };
}

const OFFER = {
  scheme: "exact",
  network: "eip155:84532",
  asset: USDC["eip155:84532"],
  amount: "100000",
  payTo: PAYEE,
  maxTimeoutSeconds: 60,
  extra: { name: "USDC", version: "2" },
};

/**
 * An API on loopback that charges $0.10 and settles nothing. Each of `offers` is laid over that
 * offer. /free is free and /redirect?to=URL redirects; once paid, /refuse, /fail and /drop go wrong.
 */
export async function startSeller(t: TestContext, offers: object[] = [{}]) {
  const requests: string[] = [];
  const payments: string[] = [];
  const accepts = offers.map((offer) => ({ ...OFFER, ...offer }));

  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? "", "http://localhost");
    const answer = (status: number, headers = {}) => {
      response.writeHead(status, { "Content-Type": "text/plain", ...headers }).end(pathname);
    };
    const demand = (error: string) => {
      answer(402, { "PAYMENT-REQUIRED": btoa(JSON.stringify({ x402Version: 2, error, accepts })) });
    };

    requests.push(pathname);
    if (pathname === "/free") return answer(200);
    if (pathname === "/redirect") return answer(302, { Location: searchParams.get("to") ?? "" });
    const payment = request.headers["payment-signature"];
    if (!payment) return demand("Payment required");
    payments.push(JSON.parse(atob(String(payment))).payload.authorization.value);
    if (pathname === "/refuse") return demand("insufficient_funds");
    if (pathname === "/drop") return request.socket.destroy();
    return answer(pathname === "/fail" ? 500 : 200);
  });

  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, payments };
}
