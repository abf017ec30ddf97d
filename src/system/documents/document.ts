import fs from 'node:fs'
import {decodeText, STRAY, unknownEncoding} from '../encoding.js'
import {errnoOf, type ErrorFactory, isX402Error, messageOf, type X402Error} from '../errors.js'
import {limitError, type Limits} from '../limits.js'
import {lineAt} from '../text.js'
import {mend, type Mended} from './mend.js'
import {checkNesting} from './nesting.js'

export type KeyPath = readonly (string | number)[]

/** A parsed manifest, config or values file that still knows where each key stood. */
export interface Document {
  /** The name to show in messages. */
  file: string
  /** As it was parsed: decoded and mended. */
  text: string
  data: unknown
  limits: Limits
  /** How the file spells the keys that have been renamed in `data`, by their path as JSON. */
  writtenKeys: Map<string, string>
  /** The line of that key, or of its closest ancestor that exists. */
  lineOf(path: KeyPath): number
}

export interface ParsedText {
  data: unknown
  lineOf(path: KeyPath): number
}

/** What a parser throws for text that is not in its syntax. */
export class SyntaxFault extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message)
  }
}

export type Syntax = 'toml' | 'json' | 'yaml' | 'sane'

export interface DocumentOptions {
  file: string
  /** A function tells the syntax from the text. */
  syntax: Syntax | ((text: string) => Syntax)
  limits: Limits
  /** Whose fault a bad file is: the template's, or the user's. */
  makeError: ErrorFactory
  /** Read YAML's bare numbers as text, so that 1.10, 007 and 0x1F stay as typed until a type is known. */
  keepsSpelling?: boolean
  /** For a file that another program will read: nothing is mended or excused. */
  isStrict?: boolean
  /** For a file of the user's own, in which a drive letter and a backslash more likely start a path than an escape. */
  doubtsPaths?: boolean
  /** Of two JSON keys with one name the last counts, where otherwise the file is refused. */
  lastKeyWins?: boolean
}

const PARSERS = {
  toml: async () => (await import('./toml.js')).parseToml,
  json: async () => (await import('./yaml.js')).parseJson,
  yaml: async () => (await import('./yaml.js')).parseYaml,
  sane: async () => (await import('./sane.js')).parseSane,
}

/** The path of the first key or text that holds a byte which could not be decoded. */
function findStray(value: unknown, seen = new Set<unknown>()): KeyPath | undefined {
  if (typeof value === 'string') return value.includes(STRAY) ? [] : undefined
  // A YAML anchor can make a table hold itself.
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined
  seen.add(value)
  for (const [key, member] of Object.entries(value)) {
    const below = key.includes(STRAY) ? [] : findStray(member, seen)
    if (below) return [Array.isArray(value) ? Number(key) : key, ...below]
  }
  return undefined
}

/** The first line from `line` on that holds such a byte. */
function strayLine(text: string, line: number): number {
  return text.split('\n').findIndex((it, index) => index + 1 >= line && it.includes(STRAY)) + 1 || line
}

function ambiguousBackslash(text: string, path: string, {file, makeError}: DocumentOptions): X402Error {
  return makeError({
    code: 'ambiguous-backslash',
    message: `${file} has what looks like a Windows path, but between double quotes \\n, \\r and \\t are control characters.`,
    fix: String.raw`In a path, write \\ or / for each backslash. For the characters, write \u000A, \u000D or \u0009.`,
    file,
    line: lineAt(text, text.indexOf(path)),
  })
}

export async function parseDocument(bytes: Buffer, options: DocumentOptions): Promise<Document> {
  const {file, makeError, isStrict} = options
  const {text: saved, hasStrays} = decodeText(bytes)
  if (hasStrays && isStrict) throw unknownEncoding(file, strayLine(saved, 1), makeError)
  const syntax = typeof options.syntax === 'string' ? options.syntax : options.syntax(saved)
  const {text, doubtfulPath}: Mended = isStrict ? {text: saved} : mend(saved, syntax)
  if (syntax !== 'yaml') checkNesting(text, options)
  const parse = await PARSERS[syntax]()
  let parsed: ParsedText
  try {
    parsed = parse(text, options)
  } catch (error) {
    if (isX402Error(error)) throw error
    const line = error instanceof SyntaxFault ? error.line : 1
    if (hasStrays && text.split('\n')[line - 1]?.includes(STRAY)) throw unknownEncoding(file, line, makeError)
    throw makeError({
      code: `invalid-${syntax}`,
      message: `${file} is not valid ${syntax.toUpperCase()}: ${messageOf(error)}`,
      fix: (await import('./causes.js')).fixFor(text, line, syntax, messageOf(error)),
      file,
      line,
      sourceLine: saved.split('\n')[line - 1],
    })
  }
  const stray = hasStrays ? findStray(parsed.data) : undefined
  if (stray) throw unknownEncoding(file, strayLine(text, parsed.lineOf(stray)), makeError)
  if (doubtfulPath && options.doubtsPaths) throw ambiguousBackslash(text, doubtfulPath, options)
  const writtenKeys = new Map<string, string>()
  const asWritten = (path: KeyPath): KeyPath =>
    path.map((key, index) => writtenKeys.get(JSON.stringify(path.slice(0, index + 1))) ?? key)
  return {
    file,
    text,
    data: parsed.data,
    limits: options.limits,
    writtenKeys,
    lineOf: (path) => parsed.lineOf(asWritten(path)),
  }
}

export async function readDocument(path: string, options: DocumentOptions): Promise<Document> {
  const {file, limits, makeError} = options
  let bytes: Buffer | undefined
  try {
    if (fs.statSync(path).size <= limits.manifest_bytes) bytes = fs.readFileSync(path)
  } catch (error) {
    const missing = errnoOf(error) === 'ENOENT'
    throw makeError({
      code: missing ? 'file-not-found' : 'file-unreadable',
      message: missing ? `${file} does not exist.` : `${file} cannot be read: ${messageOf(error)}`,
      fix: 'Check that the path names a file that you may read.',
      file,
    })
  }
  if (!bytes) throw limitError(limits, 'manifest_bytes', `The size of ${file}`, {file})
  return parseDocument(bytes, options)
}

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date)
}
