import {isUtf8} from 'node:buffer'
import type {ErrorFactory} from './errors.js'

/** A template file's text, BOM and line endings intact; undefined for bytes that must be copied as they are. */
export function textOf(bytes: Buffer): string | undefined {
  return bytes.includes(0) || !isUtf8(bytes) ? undefined : bytes.toString('utf8')
}

function utf16Encoding(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return undefined
}

function firstLineNotUtf8(bytes: Buffer): number {
  const lines = bytes.toString('latin1').split('\n')
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1
}

/** A file that a person wrote for us to read, as clean text: UTF-8 or UTF-16, no BOM, LF endings. */
export function decodeDocument(bytes: Buffer, file: string, makeError: ErrorFactory): string {
  const encoding = utf16Encoding(bytes) ?? 'utf-8'
  try {
    return new TextDecoder(encoding, {fatal: true}).decode(bytes).replaceAll(/\r\n?/g, '\n')
  } catch {
    // Legacy code pages cannot be told apart, and a wrong guess would garble names in silence.
    throw makeError({
      code: 'unknown-encoding',
      message: `${file} is neither UTF-8 nor UTF-16; it may be in a legacy code page such as Windows-1252.`,
      fix: 'Save the file again as UTF-8.',
      file,
      line: encoding === 'utf-8' ? firstLineNotUtf8(bytes) : undefined,
    })
  }
}

/** The line, counted from 1, on which `offset` falls. */
export function lineAt(text: string, offset: number): number {
  let line = 1
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++
  return line
}

/** Strips what a terminal would obey rather than show: escape sequences, control codes, text-direction overrides. */
export function withoutControlCodes(text: string): string {
  /* eslint-disable no-control-regex -- control codes are the subject here */
  return text
    .replaceAll(/\u001B\][^\u0007\u001B]*(?:\u0007|\u001B\\)|(?:\u001B\[|\u009B)[0-?]*[ -/]*[@-~]/g, '')
    .replaceAll(/[\u0000-\u0008\u000B-\u001F\u007F-\u009F\u202A-\u202E\u2066-\u2069]/g, '')
  /* eslint-enable no-control-regex */
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB'][power]}`
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

const MOST_NAMED = 10

export function listOf(paths: readonly string[]): string {
  const rest = paths.length - MOST_NAMED
  return paths.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? ` and ${rest} more` : '')
}
