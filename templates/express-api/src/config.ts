import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";

const NETWORKS = ["eip155:84532", "eip155:8453"] as const;

/** Used where neither the environment nor .env gives a value. */
const DEFAULTS = {
  FACILITATOR_URL: "",
  PAY_TO: "{{ pay_to }}",
  NETWORK: "{{ network }}",
  PORT: "4021",
};

export interface Config {
  facilitatorUrl: string;
  payTo: string;
  network: (typeof NETWORKS)[number];
  port: number;
}

type Environment = Record<string, string | undefined>;

export class ConfigError extends Error {}

/** The values in `file`, if it exists, with the process's environment laid over them. */
export function readEnvironment(file = ".env", env: Environment = process.env): Environment {
  // Some editors start a file with a byte order mark, which would become part of the first name.
  const text = existsSync(file) ? readFileSync(file, "utf8").replace(/^\uFEFF/, "") : "";
  return { ...parseEnv(text), ...env };
}

/** Checks every setting, and throws a ConfigError that lists all that is wrong. */
export function parseConfig(env: Environment): Config {
  const problems: string[] = [];
  const read = (name: keyof typeof DEFAULTS, isValid: (value: string) => boolean, hint: string) => {
    const value = env[name]?.trim() || DEFAULTS[name];
    // The value is not repeated: it could be a private key, pasted by mistake.
    if (!isValid(value)) problems.push(`${name} is ${value ? "not valid" : "not set"}: ${hint}.`);
    return value;
  };

  const config = {
    // This has no default on purpose. Given no URL, the SDK silently uses a public facilitator.
    facilitatorUrl: read("FACILITATOR_URL", isHttpUrl, "give the facilitator's http(s) URL"),
    payTo: read("PAY_TO", isPayee, "give your wallet's address, 0x and 40 hex digits"),
    network: read("NETWORK", isNetwork, `give ${NETWORKS.join(" or ")}`) as Config["network"],
    port: Number(read("PORT", isPort, "give a number from 0 to 65535")),
  };
  if (problems.length > 0) throw new ConfigError(problems.join("\n"));
  return config;
}

function isHttpUrl(value: string): boolean {
  return /^https?:\/\//i.test(value) && URL.canParse(value);
}

function isPayee(value: string): boolean {
  return /^0x[\da-fA-F]{40}$/.test(value) && BigInt(value) !== 0n;
}

function isNetwork(value: string): boolean {
  return NETWORKS.some((network) => network === value);
}

function isPort(value: string): boolean {
  return /^\d+$/.test(value) && Number(value) <= 65535;
}
