import path from 'node:path'
import {type Document, isTable, readDocument} from '../../../system/documents/document.js'
import {parseInOrder} from '../../../system/documents/ordered-json.js'
import {findRepeatedKey} from '../../../system/documents/yaml.js'
import {type Location, type Problem, templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {nearest, spelledAlike} from '../../../system/nearest.js'
import {resolveInside} from '../../../system/paths.js'
import type {Value} from '../../../template/model.js'
import {manifestName} from '../marker.js'

export const MANIFEST = 'cookiecutter.json'

export type Table = Record<string, Value>

export interface Manifest {
  /** Every key but `__prompts__`, as written and in order. */
  values: Map<string, Value>
  /** The same as they are rendered, for which cookiecutter turns each number into text. */
  sources: Map<string, Value>
  prompts: Table
  copyOnly: string[]
  newline?: string
  jinjaSettings: Table
  problems: Problem[]
  locate(key: string): Location
}

/** `jinja2_time` is where the `now` tag lived before cookiecutter took it in. */
const BUILT_IN_EXTENSION =
  /^(cookiecutter\.extensions[.:](Jsonify|RandomString|Slugify|Time|UUID)Extension|jinja2_time[.:]TimeExtension|jinja2\.ext[.:](do|ExprStmtExtension|loopcontrols|LoopControlExtension))$/

export const isPrivate = (key: string): boolean => key.startsWith('_') && !key.startsWith('__')

/** A JSON number as Python prints it: 3.10 is "3.1", 1.0 stays "1.0", and whole numbers keep every digit. */
export function pythonNumber(written: string): string {
  if (/^-?\d+$/.test(written)) return BigInt(written).toString()
  const number = Number(written)
  if (!Number.isFinite(number)) return number < 0 ? '-inf' : 'inf'
  if (number === 0) return written.startsWith('-') ? '-0.0' : '0.0'
  const size = Math.abs(number)
  if (size < 1e-4 || size >= 1e16) return number.toExponential().replace(/e([+-])(\d)$/, 'e$10$2')
  return Number.isInteger(number) ? `${number}.0` : String(number)
}

const INEXACT = '\0inexact'

/** Private values keep their numbers, and ours cannot tell 1.0 from 1 or hold more than 53 bits. */
function markInexact(written: string): string {
  const number = Number(written)
  return Number.isInteger(number) && BigInt(number).toString() !== pythonNumber(written) ? INEXACT : ''
}

const isTextList = (value: Value): boolean => Array.isArray(value) && value.every((item) => typeof item === 'string')

const SETTINGS: [key: string, expected: string, accepts: (value: Value) => boolean][] = [
  ['__prompts__', 'an object', isTable],
  ['_jinja2_env_vars', 'an object', isTable],
  ['_copy_without_render', 'a list of patterns', (value) => typeof value === 'string' || isTextList(value)],
  ['_extensions', 'a list of names', isTextList],
  ['_new_lines', String.raw`"\n", "\r\n" or "\r"`, (value) => !value || ['\n', '\r\n', '\r'].includes(value as string)],
]

/** What cookiecutter passes over in silence: a setting that is misspelt, and so a variable, and a key given twice. */
function doubtfulKeys({file, text, lineOf}: Document, keys: string[]): Problem[] {
  const settings = SETTINGS.map(([key]) => key)
  const problems = keys.flatMap((key): Problem[] => {
    const [meant] = key.startsWith('_') && !spelledAlike(key, settings) ? nearest(key, settings) : []
    if (meant === undefined || Math.abs(meant.length - key.length) > 2 || spelledAlike(meant, keys)) return []
    const [message, fix] = [`${key} is not a known setting, so it is a variable.`, `Did you mean "${meant}"?`]
    return [{severity: 'warning', code: 'unknown-key', message, fix, file, line: lineOf([key])}]
  })
  const repeated = findRepeatedKey(text)
  if (!repeated) return problems
  const message = `The key ${repeated.key} is given twice, and the last one counts.`
  return [
    ...problems,
    {severity: 'warning', code: 'doubtful-value', message, fix: 'Remove one.', file, line: repeated.line},
  ]
}

export async function readManifest(root: string, limits: Limits): Promise<Manifest> {
  const file = manifestName(root, MANIFEST)
  const document = await readDocument(resolveInside(root, file) ?? path.join(root, file), {
    file,
    syntax: 'json',
    limits,
    makeError: templateError,
    lastKeyWins: true,
  })
  if (!isTable(document.data)) {
    const fix = 'Write it as an object of names and defaults: {"project_name": "demo"}.'
    throw templateError({
      code: 'invalid-manifest',
      message: `${file} holds no object.`,
      fix,
      file,
      line: 1,
    })
  }
  const read = (readNumber?: (written: string) => unknown): Map<string, Value> =>
    new Map(Object.entries(parseInOrder(document.text, limits, readNumber) as Table))
  const [values, sources] = [read(), read(pythonNumber)]
  const locate = (...keys: (string | number)[]): Location => ({file, line: document.lineOf(keys)})

  const problems: Problem[] = []
  const settings: Table = {}
  for (const [key, expected, accepts] of SETTINGS) {
    const written = spelledAlike(key, [...values.keys()]) ?? key
    const value = values.get(written)
    document.writtenKeys.set(JSON.stringify([key]), written)
    if (value !== undefined && !accepts(value)) {
      const [message, fix] = [`${key} must be ${expected}.`, `Make it ${expected}, or remove it.`]
      problems.push({severity: 'error', code: 'invalid-manifest', message, fix, ...locate(key)})
    } else if (value) settings[key] = value
  }
  for (const [index, name] of ((settings._extensions ?? []) as string[]).entries()) {
    if (BUILT_IN_EXTENSION.test(name)) continue
    problems.push({
      severity: 'error',
      code: 'unsupported-extension',
      message: `The Jinja extension ${name} is Python code, which x402 does not load.`,
      fix: 'Use cookiecutter itself for this template, or replace what the extension adds with built-in filters.',
      ...locate('_extensions', index),
    })
  }
  const warn = (key: string, message: string, fix: string): void => {
    problems.push({severity: 'warning', code: 'doubtful-value', message, fix, ...locate(key)})
  }
  if (typeof settings._copy_without_render === 'string') {
    const message = '_copy_without_render is a text, so each of its characters counts as a pattern.'
    warn('_copy_without_render', message, 'Put it in a list.')
    settings._copy_without_render = [...settings._copy_without_render]
  }
  for (const [key, inexact] of read(markInexact)) {
    if (isPrivate(key) && JSON.stringify(inexact).includes(JSON.stringify(INEXACT)))
      warn(
        key,
        `${key} holds a number that x402 prints otherwise than Python, as 1 for 1.0.`,
        'Put the number in quotes.',
      )
  }
  for (const keys of [values, sources]) keys.delete(spelledAlike('__prompts__', [...keys.keys()]) ?? '__prompts__')
  problems.push(...doubtfulKeys(document, [...values.keys()]))
  return {
    values,
    sources,
    prompts: (settings.__prompts__ ?? {}) as Table,
    copyOnly: (settings._copy_without_render ?? []) as string[],
    newline: settings._new_lines as string | undefined,
    jinjaSettings: (settings._jinja2_env_vars ?? {}) as Table,
    problems,
    locate,
  }
}
