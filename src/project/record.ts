import {createHash, hash as digestOf} from 'node:crypto'
import type {GitIdentity} from '../system/author.js'
import {isTable} from '../system/documents/document.js'
import {createFileFeeder} from '../system/file-hash.js'
import {createPacer} from '../system/pacer.js'
import type {Answers, Extras} from '../template/model.js'
import type {Plan, PlannedFile} from '../template/plan.js'
import {readingTemplate} from '../template/walk.js'

export const RECORD_FILE = '.x402.json'
export const FORMAT_VERSION = 1

/** The flags that shape a project's files. */
const RECORDED_OPTIONS = ['author', 'crateType', 'init', 'license', 'ci', 'gitignore'] as const

/** Which template, exactly. */
export interface TemplateOrigin {
  name: string
  format: string
  version?: string
  /** What to give `create` to get it again. */
  source: string
  ref?: string
  /** The source chose `ref`, not the user, so an update looks for a newer one. */
  floating?: boolean
  subfolder?: string
  commit?: string
  digest?: string
}

export interface ProjectRecord {
  formatVersion: typeof FORMAT_VERSION
  template: TemplateOrigin
  name: string
  /** Without secrets. */
  answers: Answers
  /** The flags that shaped the files. */
  options: Extras & {crateType?: 'lib' | 'bin'; init?: boolean; git?: boolean}
  /** So that a teammate's update renders the same author. */
  gitIdentity?: GitIdentity
  clock: string
  /** `sha256:HEX` of what the template gave for each path. */
  files: Record<string, string>
}

export type FileHasher = (file: PlannedFile) => string

/** Text is hashed with its secrets blanked out, since a short one could be guessed from the hash. */
export function createFileHasher(redact: (text: string) => string): FileHasher {
  const feed = createFileFeeder()
  const known = new Map<string, string>()
  return ({contents, source, link, path}) => {
    if (contents !== undefined || source === undefined)
      return `sha256:${digestOf('sha256', typeof contents === 'string' ? redact(contents) : (contents ?? `link:${link}`))}`
    if (!known.has(source)) {
      const hash = createHash('sha256')
      readingTemplate(path, () => feed(hash, source))
      known.set(source, `sha256:${hash.digest('hex')}`)
    }
    return known.get(source) as string
  }
}

export async function hashFiles(
  plan: Plan,
  redact: (text: string) => string,
  signal: AbortSignal,
): Promise<ProjectRecord['files']> {
  const pacer = createPacer(signal)
  const hash = createFileHasher(redact)
  const hashes = Object.create(null) as ProjectRecord['files']
  for (const file of plan.files) {
    if (!file.directory) hashes[file.path] = hash(file)
    if (pacer.isDue()) await pacer.pause()
  }
  return hashes
}

export function optionsToRecord(options: ProjectRecord['options']): ProjectRecord['options'] {
  const given = Object.fromEntries(RECORDED_OPTIONS.map((name) => [name, options[name] || undefined]))
  // liftoff adds a .gitignore only to a project with git.
  return {...given, git: options.git === false ? false : undefined}
}

/** Only what the project's files tell already, so that the record gives nobody's address away. */
export function identityToRecord({files}: Plan, identity: GitIdentity = {}): GitIdentity | undefined {
  const told = Object.entries(identity).filter(([, value]: [string, string]) =>
    files.some(({contents}) => typeof contents === 'string' && contents.includes(value)),
  )
  return told.length > 0 ? Object.fromEntries(told) : undefined
}

function sortKeys(_key: string, value: unknown): unknown {
  if (!isTable(value)) return value
  const keys = Object.keys(value)
  // The table of files comes sorted, and is too large to copy for nothing.
  if (keys.every((key, index) => (keys[index - 1] ?? '') <= key)) return value
  return Object.fromEntries(keys.sort().map((key) => [key, value[key]]))
}

/** Sorted at every level, so that the same project gives the same bytes. */
export function recordFile(record: ProjectRecord): PlannedFile {
  return {path: RECORD_FILE, contents: `${JSON.stringify(record, sortKeys, 2)}\n`}
}
