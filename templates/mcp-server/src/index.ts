import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { createServer, SERVER_SETTINGS } from "./server.ts";
import { ConfigError, parseSettings, readEnvironment } from "./settings.ts";

// Stdout carries the protocol, so all else goes to stderr.
try {
  const config = parseSettings(SERVER_SETTINGS, readEnvironment());
  await createServer(config).connect(new StdioServerTransport());
  console.error(`Paying ${config.apiUrl.origin} from ${config.account.address}`);
} catch (error) {
  if (!(error instanceof ConfigError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
