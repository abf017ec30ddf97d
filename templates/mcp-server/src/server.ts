import { createRequire } from "node:module";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { confinedFetch, parseApiUrl, readText } from "./api.ts";
import { Buyer } from "./buyer.ts";
import { BUYER_SETTINGS, type BuyerConfig } from "./config.ts";
import { explain, PaymentError } from "./payment-error.ts";
import type { Settings } from "./settings.ts";
import { formatDollars } from "./usdc.ts";

export interface ServerConfig extends BuyerConfig {
  apiUrl: URL;
}

export const SERVER_SETTINGS: Settings<ServerConfig> = {
  ...BUYER_SETTINGS,
  apiUrl: {
    name: "API_URL",
    fallback: "http://localhost:4021",
    parse: parseApiUrl,
    hint: "the API's http(s) URL, without a user name or password",
  },
};

export function createServer(config: ServerConfig): McpServer {
  const { name, version } = createRequire(import.meta.url)("../package.json");
  const server = new McpServer({ name, version });
  const buyer = new Buyer(config, confinedFetch(config.apiUrl));
  const left = () => `${formatDollars(buyer.remaining)} of the budget is left.`;

  server.registerTool(
    "call_api",
    {
      description:
        `Sends a GET request to the API at ${config.apiUrl.origin}, and pays for it with the ` +
        `user's money if it has a price, up to ${formatDollars(config.maxPayment)} a call. ` +
        "Each call is paid for anew, so reuse answers that you already have.",
      inputSchema: { path: z.string().describe("The path and query, such as /weather?city=Oslo") },
      annotations: { readOnlyHint: false, idempotentHint: false, openWorldHint: true },
    },
    async ({ path }, { signal }) => {
      try {
        const { response, paid } = await buyer.fetch(new URL(path, config.apiUrl), { signal });
        const body = await readText(response);
        const cost = `The API answered ${response.status}. Paid ${formatDollars(paid)}. ${left()}`;
        return { content: texts(body || "[No body]", cost), isError: !response.ok };
      } catch (error) {
        return { content: texts(`${explain(error)}\n${left()}${advice(error)}`), isError: true };
      }
    },
  );

  server.registerTool(
    "get_budget",
    {
      description: "Reports what call_api has spent and may still spend, in US dollars. Free.",
      outputSchema: {
        budget: z.string().describe("The most for all payments since this server started"),
        spent: z.string(),
        remaining: z.string(),
        maxPayment: z.string().describe("The most for one payment"),
      },
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    () => {
      const report = {
        budget: formatDollars(config.budget),
        spent: formatDollars(buyer.spent),
        remaining: formatDollars(buyer.remaining),
        maxPayment: formatDollars(config.maxPayment),
      };
      return { content: texts(JSON.stringify(report)), structuredContent: report };
    },
  );

  return server;
}

function texts(...parts: string[]): CallToolResult["content"] {
  return parts.map((text) => ({ type: "text", text }));
}

/** Agents tend to retry, which here is useless at best. */
function advice(error: unknown): string {
  if (!(error instanceof PaymentError)) return "";
  return error.code === "refused" || error.code === "unanswered"
    ? " Trying again would spend more; ask the user first."
    : " Trying again will not help; tell the user, who alone can change the settings.";
}
