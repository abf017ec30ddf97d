import fs from 'node:fs'
import {errnoOf, type ErrorFactory, messageOf} from '../errors.js'
import {limitError, type Limits} from '../limits.js'
import {decodeDocument} from '../text.js'

export type KeyPath = readonly (string | number)[]

/** A parsed manifest, config or values file that still knows where each key stood. */
export interface Document {
  /** The name to show in messages. */
  file: string
  text: string
  data: unknown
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
  syntax: Syntax
  limits: Limits
  /** Whose fault a bad file is: the template's, or the user's. */
  makeError: ErrorFactory
  /** Read YAML's bare numbers as text, so that 1.10, 007 and 0x1F stay as typed until a type is known. */
  keepsSpelling?: boolean
}

const PARSERS = {
  toml: async () => (await import('./toml.js')).parseToml,
  json: async () => (await import('./yaml.js')).parseJson,
  yaml: async () => (await import('./yaml.js')).parseYaml,
  sane: async () => (await import('./sane.js')).parseSane,
}

export async function parseDocument(bytes: Buffer, options: DocumentOptions): Promise<Document> {
  const {file, syntax, makeError} = options
  const text = decodeDocument(bytes, file, makeError)
  const parse = await PARSERS[syntax]()
  try {
    return {file, text, ...parse(text, options)}
  } catch (error) {
    const line = error instanceof SyntaxFault ? error.line : 1
    throw makeError({
      code: `invalid-${syntax}`,
      message: `${file} is not valid ${syntax.toUpperCase()}: ${messageOf(error)}`,
      fix: `Correct the syntax on line ${line}. Look for a missing quote, comma or bracket there or just above.`,
      file,
      line,
      sourceLine: text.split('\n')[line - 1],
    })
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
