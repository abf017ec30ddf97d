import {createHash} from 'node:crypto'
import {isTable} from '../system/documents/document.js'
import {createFileFeeder} from '../system/file-hash.js'
import {createPacer} from '../system/pacer.js'
import type {Answers, Extras} from '../template/model.js'
import type {Plan, PlannedFile} from '../template/plan.js'
import {readingTemplate} from '../template/walk.js'

export const RECORD_FILE = '.x402.json'

/** Which template, exactly. */
export interface TemplateOrigin {
  name: string
  format: string
  version?: string
  /** What to give `create` to get it again. */
  source: string
  ref?: string
  subfolder?: string
  commit?: string
  digest?: string
}

export interface ProjectRecord {
  formatVersion: 1
  template: TemplateOrigin
  name: string
  /** Without secrets. */
  answers: Answers
  /** The flags that shaped the files. */
  options: Extras & {crateType?: 'lib' | 'bin'; init?: boolean}
  clock: string
  /** `sha256:HEX` by path; null for a file that holds a secret, which could be guessed from its hash. */
  files: Record<string, string | null>
}

function hashOf({contents, source, link, path}: PlannedFile, feed: ReturnType<typeof createFileFeeder>): string {
  const hash = createHash('sha256')
  if (contents !== undefined || source === undefined) hash.update(contents ?? `link:${link}`)
  else readingTemplate(path, () => feed(hash, source))
  return `sha256:${hash.digest('hex')}`
}

export async function hashFiles(
  plan: Plan,
  holdsSecret: (text: string) => boolean,
  signal: AbortSignal,
): Promise<ProjectRecord['files']> {
  const pacer = createPacer(signal)
  const feed = createFileFeeder()
  const hashes = Object.create(null) as ProjectRecord['files']
  for (const file of plan.files) {
    if (file.directory) continue
    hashes[file.path] = typeof file.contents === 'string' && holdsSecret(file.contents) ? null : hashOf(file, feed)
    if (pacer.isDue()) await pacer.pause()
  }
  return hashes
}

function sortKeys(_key: string, value: unknown): unknown {
  return isTable(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value
}

/** Sorted at every level, so that the same project gives the same bytes. */
export function recordFile(record: ProjectRecord): PlannedFile {
  return {path: RECORD_FILE, contents: `${JSON.stringify(record, sortKeys, 2)}\n`}
}
