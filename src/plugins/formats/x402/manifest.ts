import path from 'node:path'
import type {Schema} from 'joi'
import {type Document, isTable, type KeyPath, readDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import type {Presence} from '../../../system/documents/table-schema.js'
import {isX402Error, type Location, type Problem, templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {spelledAlike} from '../../../system/nearest.js'
import {resolveInside} from '../../../system/paths.js'

export type Fault = Pick<Problem, 'code' | 'message' | 'fix'>

/** The sections whose keys are names that the author chose, and so count letter for letter. */
const NAMED_BY_AUTHOR: unknown[] = ['parameters', 'derived']

/** A parsed x402.toml that collects what is wrong with it, so that reading can go on past a fault. */
export class Manifest {
  readonly problems: Problem[] = []

  constructor(private readonly document: Document) {}

  get file(): string {
    return this.document.file
  }

  locate(at: KeyPath): Location {
    return {file: this.file, line: this.document.lineOf(at)}
  }

  report(at: KeyPath, fault: Fault, severity: Problem['severity'] = 'error'): void {
    this.problems.push({severity, ...fault, ...this.locate(at)})
  }

  /** Also finds a key in another spelling, since a table may be read before `check` has corrected it. */
  get(at: KeyPath): unknown {
    let value = this.document.data
    for (const [depth, key] of at.entries()) {
      const parent = isTable(value) || Array.isArray(value) ? (value as Record<string | number, unknown>) : {}
      const isLiteral = typeof key === 'number' || (depth === 1 && NAMED_BY_AUTHOR.includes(at[0]))
      const found = Object.hasOwn(parent, key) ? key : isLiteral ? undefined : spelledAlike(key, Object.keys(parent))
      value = found === undefined ? undefined : parent[found]
    }
    return value
  }

  /** The keys of a table, in declared order; none if something else is there. */
  keys(at: KeyPath): string[] {
    const value = this.get(at)
    return isTable(value) ? Object.keys(value) : []
  }

  presence(at: KeyPath): Presence {
    return (key) => this.get([...at, key]) !== undefined
  }

  /** The paths of a list's items; none if something else is there. */
  items(at: KeyPath): KeyPath[] {
    const value = this.get(at)
    return Array.isArray(value) ? value.map((_, index) => [...at, index]) : []
  }

  text(at: KeyPath): string | undefined {
    const value = this.get(at)
    return typeof value === 'string' ? value : undefined
  }

  texts(at: KeyPath): string[] {
    return this.items(at).flatMap((item) => this.text(item) ?? [])
  }

  /** Reports how the value breaks `schema`, and says whether it is fit to use. */
  check(at: KeyPath, schema: Schema, unknownKeys: Problem['severity'] = 'error'): boolean {
    const problems = checkSchema(schema, this.get(at), this.document, {at, unknownKeys})
    for (const problem of problems) this.problems.push(problem)
    return problems.every(({severity}) => severity !== 'error')
  }
}

export async function readManifest(root: string, file: string, limits: Limits): Promise<Manifest> {
  let real: string | undefined
  try {
    real = resolveInside(root, file)
  } catch (error) {
    if (isX402Error(error)) error.file = file
    throw error
  }
  const options = {file, syntax: 'toml', limits, makeError: templateError} as const
  return new Manifest(await readDocument(real ?? path.join(root, file), options))
}
