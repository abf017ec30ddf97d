import { BUYER_SETTINGS, type BuyerConfig } from "./config.ts";
import { type Environment, parseSettings, readEnvironment } from "./settings.ts";

export { Buyer, type Purchase } from "./buyer.ts";
export type { BuyerConfig } from "./config.ts";
export { PaymentError, type PaymentErrorCode } from "./payment-error.ts";
export { ConfigError } from "./settings.ts";
export { formatDollars, parseDollars } from "./usdc.ts";

/** The settings in the environment and .env. Throws a ConfigError that lists all that is wrong. */
export function loadConfig(env: Environment = readEnvironment()): BuyerConfig {
  return parseSettings(BUYER_SETTINGS, env);
}
