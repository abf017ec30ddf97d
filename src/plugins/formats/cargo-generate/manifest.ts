import path from 'node:path'
import {type Document, isTable, type KeyPath, readDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {type Location, type Problem, templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {toPosix} from '../../../system/paths.js'
import {MANIFEST_SCHEMA, type Settings} from './schema.js'

export const HOOK_STAGES = ['init', 'pre', 'post'] as const

/** Stands among the hooks for the `rustfmt` step, and is no script. */
const FORMAT_HOOK = 'fmt'

export interface Hook {
  script: string
  locate: () => Location
}

export type Hooks = Record<(typeof HOOK_STAGES)[number], Hook[]>

export interface Manifest {
  document: Document
  /** The keys of `[template]` that are sound. The others are among the problems. */
  settings: Settings
  problems: Problem[]
  /** The table at that key; an empty one if there is none. */
  table(...keys: string[]): Record<string, unknown>
  locate(...keys: KeyPath): Location
}

function soundSettings(table: Record<string, unknown>): Settings {
  const {error} = MANIFEST_SCHEMA.validate({template: table}, {abortEarly: false, convert: false})
  const faulty = new Set(error?.details.map((detail) => detail.path[1]))
  return Object.fromEntries(Object.entries(table).filter(([key]) => !faulty.has(key)))
}

export function readHooks(manifest: Manifest | undefined): Hooks {
  const read = (stage: keyof Hooks): Hook[] => {
    const listed = manifest?.table('hooks')[stage]
    if (!manifest || !Array.isArray(listed)) return []
    return listed.flatMap((script: unknown, index) =>
      typeof script === 'string' && script !== FORMAT_HOOK
        ? [{script, locate: () => manifest.locate('hooks', stage, index)}]
        : [],
    )
  }
  return {init: read('init'), pre: read('pre'), post: read('post')}
}

/** Reads the manifest at `file`, naming it in messages as seen from `root`. */
export async function readManifest(file: string, root: string, limits: Limits): Promise<Manifest> {
  const shown = toPosix(path.relative(root, file))
  const document = await readDocument(file, {file: shown, syntax: 'toml', limits, makeError: templateError})
  const table = (...keys: string[]): Record<string, unknown> => {
    const found = keys.reduce((value, key) => (isTable(value) ? value[key] : undefined), document.data)
    return isTable(found) ? found : {}
  }
  // First, since it corrects the spelling of keys.
  const problems = checkSchema(MANIFEST_SCHEMA, document.data, document, {unknownKeys: 'warning'})
  return {
    document,
    settings: soundSettings(table('template')),
    problems,
    table,
    locate: (...keys) => ({file: shown, line: document.lineOf(keys)}),
  }
}
