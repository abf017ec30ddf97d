import {type Location, templateError, type X402Error} from './errors.js'

const MB = 1024 * 1024

/** Named as under `[limits]` in config.toml. */
export const DEFAULT_LIMITS = {
  download_bytes: 500 * MB,
  unpacked_bytes: 2048 * MB,
  entries: 200_000,
  manifest_bytes: MB,
  rendered_file_bytes: 64 * MB,
  rendered_total_bytes: 200 * MB,
  /** The tags of one file, and the words in them. */
  tokens: 400_000,
  depth: 100,
  /** For each script, rendered file and regular expression. */
  steps: 5_000_000,
  /** For one of those, and for all the slow ones of a run together. */
  milliseconds: 3000,
  /** How long a server may stay silent. */
  network_seconds: 10,
  /** For each call of an installed plugin; a download or a post step gets thirty times as long. */
  plugin_seconds: 20,
}

export type LimitName = keyof typeof DEFAULT_LIMITS

/** What a run has used of the limits that hold for it as a whole. */
export interface Spent {
  milliseconds: number
  bytes: number
  /** Up to when its time is counted. */
  readAt: {wall: number; processor: number}
}

export type Limits = typeof DEFAULT_LIMITS & {spent?: Spent}

/** `subject` starts the sentence: "The manifest", "Rendering src/main.rs". */
export function limitError(limits: Limits, name: LimitName, subject: string, at: Location = {}): X402Error {
  const error = templateError({
    code: 'limit-exceeded',
    message: `${subject} passes the limit "${name}" (${limits[name]}).`,
    fix: `If you trust the template, raise ${name} under [limits] in config.toml.`,
    ...at,
  })
  return Object.assign(error, {limit: name})
}

export function isOutOfTime(error: X402Error): boolean {
  return 'limit' in error && error.limit === 'milliseconds'
}
