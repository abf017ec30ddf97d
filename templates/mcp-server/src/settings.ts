import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";

export type Environment = Record<string, string | undefined>;

export class ConfigError extends Error {}

/** The values in the project's .env, whatever the working folder, under those of `env`. */
export function readEnvironment(
  file: string | URL = new URL("../.env", import.meta.url),
  env: Environment = process.env,
): Environment {
  // Some editors start a file with a byte order mark, which would become part of the first name.
  const text = existsSync(file) ? readFileSync(file, "utf8").replace(/^\uFEFF/, "") : "";
  return { ...parseEnv(text), ...env };
}

export interface Setting<T> {
  name: string;
  /** Stands in for an absent value. Not for an empty one, which is what a shell makes of "$5". */
  fallback?: string;
  /** Gives undefined for text that is not valid. */
  parse: (text: string) => T | undefined;
  hint: string;
}

export type Settings<T> = { [Key in keyof T]-?: Setting<T[Key]> };

/** Checks every setting, and throws a ConfigError that lists all that is wrong. */
export function parseSettings<T>(settings: Settings<T>, env: Environment): T {
  const problems: string[] = [];
  const entries = Object.entries<Setting<unknown>>(settings).map(([key, setting]) => {
    const text = (env[setting.name] ?? setting.fallback ?? "").trim();
    const value = setting.parse(text);
    // The text is not repeated: it could be a private key.
    const fault = text ? "not valid" : "not set";
    if (value === undefined) problems.push(`${setting.name} is ${fault}: give ${setting.hint}.`);
    return [key, value];
  });
  if (problems.length === 0) return Object.fromEntries(entries);
  problems.push("Settings come from the environment or from .env; see .env.example.");
  throw new ConfigError(problems.join("\n"));
}
