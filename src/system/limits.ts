import {type Location, templateError, type X402Error} from './errors.js'

const MB = 1024 * 1024

/** Named as under `[limits]` in config.toml. */
export const DEFAULT_LIMITS = {
  download_bytes: 500 * MB,
  unpacked_bytes: 2048 * MB,
  entries: 200_000,
  manifest_bytes: MB,
  rendered_file_bytes: 64 * MB,
  depth: 100,
  /** For each script, rendered file and regular expression. */
  steps: 5_000_000,
  milliseconds: 3000,
  /** How long a server may stay silent. */
  network_seconds: 10,
  /** For each call of an installed plugin; a download or a post step gets thirty times as long. */
  plugin_seconds: 20,
}

export type Limits = typeof DEFAULT_LIMITS

/** `subject` starts the sentence: "The manifest", "Rendering src/main.rs". */
export function limitError(limits: Limits, name: keyof Limits, subject: string, at: Location = {}): X402Error {
  return templateError({
    code: 'limit-exceeded',
    message: `${subject} passes the limit "${name}" (${limits[name]}).`,
    fix: `If you trust the template, raise ${name} under [limits] in config.toml.`,
    ...at,
  })
}
