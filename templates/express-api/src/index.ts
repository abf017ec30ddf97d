import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createApp, PRICE } from "./app.ts";
import { type Config, ConfigError, parseConfig, readEnvironment } from "./config.ts";

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function loadConfig(): Config {
  try {
    return parseConfig(readEnvironment());
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    fail(`${error.message}\nSettings come from the environment or from .env; see .env.example.`);
  }
}

const config = loadConfig();

const server = createServer(createApp(config)).listen(config.port, () => {
  const { port } = server.address() as AddressInfo;
  console.log(`Listening on http://localhost:${port}`);
  console.log(`/weather costs ${PRICE}, paid to ${config.payTo} on ${config.network}`);
});

server.on("error", (error) => fail(`${error.message}\nSet PORT to a port that is free.`));

// Requests under way get to finish, so that nobody is charged and left without an answer.
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, () => server.close(() => process.exit()));
}
