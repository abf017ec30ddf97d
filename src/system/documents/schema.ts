import type {Description, Schema, ValidationErrorItem} from 'joi'
import type {Problem} from '../errors.js'
import {didYouMean} from '../nearest.js'
import {Stopwatch} from '../spending.js'
import type {Document, KeyPath} from './document.js'
import {keysOf, respell, shapeUnder, wordsOf} from './spelling.js'

export interface SchemaOptions {
  /** Where in the document the schema applies; the top by default. */
  at?: KeyPath
  /** Another tool's manifest may hold keys that the tool itself ignores. */
  unknownKeys?: Problem['severity']
}

function describeAt(schema: Schema, path: KeyPath): Description {
  return path.reduce((shape, key) => shapeUnder(shape, key) ?? {}, schema.describe())
}

function labelOf(path: KeyPath): string {
  return path.map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key)).join('')
}

function explain(schema: Schema, detail: ValidationErrorItem, label: string): Omit<Problem, 'severity'> {
  if (detail.type === 'object.unknown') {
    const known = keysOf(describeAt(schema, detail.path.slice(0, -1)))
    const keysHere = known.length > 0 ? `The keys here are: ${known.join(', ')}.` : 'Remove it.'
    return {
      code: 'unknown-key',
      message: `${label} is not a known key.`,
      fix: didYouMean(String(detail.path.at(-1)), known) + keysHere,
    }
  }
  const missing = detail.type === 'any.required'
  const shape = describeAt(schema, detail.path)
  const written: unknown = detail.context?.value
  const suggestion = typeof written === 'string' ? didYouMean(written, wordsOf(shape)) : ''
  const hint = (shape.flags as {description?: string} | undefined)?.description
  return {
    code: missing ? 'missing-key' : 'invalid-value',
    message: `${label} ${detail.message}.`,
    fix: suggestion + (hint ?? `${missing ? 'Add' : 'Correct'} ${label}.`),
  }
}

/**
 * Every way in which `value` breaks `schema`. A key's joi `description` is shown as the fix.
 * Keys and fixed words in another spelling, and spaces around a text that may have none, are corrected in `value` first.
 */
export function checkSchema(
  schema: Schema,
  value: unknown,
  document: Document,
  options: SchemaOptions = {},
): Problem[] {
  const {at = [], unknownKeys = 'error'} = options
  const validate = (): ValidationErrorItem[] =>
    schema.validate(value, {abortEarly: false, convert: false, errors: {label: false}}).error?.details ?? []
  let details = validate()
  if (details.length === 0) return []
  // Explaining a fault is slow, and a manifest has room for very many.
  const stopwatch = new Stopwatch(document.limits, 0)
  // A key that has been renamed may show a further fault in its value.
  for (let renamed = -1; details.length > 0 && renamed < document.writtenKeys.size; details = validate()) {
    renamed = document.writtenKeys.size
    const refused = new Set(details.map(({type, context}): unknown => type !== 'object.unknown' && context?.value))
    respell(document, at, value, schema.describe(), (text) => refused.has(text))
  }
  return details.map((detail) => {
    stopwatch.check(`Checking ${document.file}`, {file: document.file})
    const path = [...at, ...detail.path]
    const isEmpty = path.length === 0 && document.text.trim() === ''
    return {
      severity: detail.type === 'object.unknown' ? unknownKeys : 'error',
      ...explain(schema, detail, labelOf(path) || document.file),
      ...(isEmpty && {message: `${document.file} is empty.`}),
      file: document.file,
      line: document.lineOf(path),
    }
  })
}
