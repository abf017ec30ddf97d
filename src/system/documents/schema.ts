import type {Description, Schema, ValidationErrorItem} from 'joi'
import type {Problem} from '../errors.js'
import {didYouMean} from '../nearest.js'
import type {Document, KeyPath} from './document.js'

export interface SchemaOptions {
  /** Where in the document the schema applies; the top by default. */
  at?: KeyPath
  /** Another tool's manifest may hold keys that the tool itself ignores. */
  unknownKeys?: Problem['severity']
}

function describeAt(schema: Schema, path: KeyPath): Description | undefined {
  let found: Description | undefined = schema.describe()
  for (const key of path) {
    const {keys, items, patterns} = (found ?? {}) as {
      keys?: Record<string, Description>
      items?: Description[]
      patterns?: {rule: Description}[]
    }
    found = typeof key === 'number' ? items?.[0] : (keys?.[key] ?? patterns?.[0]?.rule)
  }
  return found
}

function labelOf(path: KeyPath): string {
  return path.map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key)).join('')
}

function explain(schema: Schema, detail: ValidationErrorItem, label: string): Omit<Problem, 'severity'> {
  if (detail.type === 'object.unknown') {
    const known = Object.keys((describeAt(schema, detail.path.slice(0, -1))?.keys as object | undefined) ?? {})
    const keysHere = known.length > 0 ? `The keys here are: ${known.join(', ')}.` : 'Remove it.'
    return {
      code: 'unknown-key',
      message: `${label} is not a known key.`,
      fix: didYouMean(String(detail.path.at(-1)), known) + keysHere,
    }
  }
  const missing = detail.type === 'any.required'
  const hint = (describeAt(schema, detail.path)?.flags as {description?: string} | undefined)?.description
  return {
    code: missing ? 'missing-key' : 'invalid-value',
    message: `${label} ${detail.message}.`,
    fix: hint ?? `${missing ? 'Add' : 'Correct'} ${label}.`,
  }
}

/** Every way in which `value` breaks `schema`. A key's joi `description` is shown as the fix. */
export function checkSchema(
  schema: Schema,
  value: unknown,
  document: Document,
  options: SchemaOptions = {},
): Problem[] {
  const {at = [], unknownKeys = 'error'} = options
  const {error} = schema.validate(value, {abortEarly: false, convert: false, errors: {label: false}})
  return (error?.details ?? []).map((detail) => {
    const path = [...at, ...detail.path]
    return {
      severity: detail.type === 'object.unknown' ? unknownKeys : 'error',
      ...explain(schema, detail, labelOf(path) || document.file),
      file: document.file,
      line: document.lineOf(path),
    }
  })
}
