import path from 'node:path'
import {type Document, isTable, type KeyPath, parseDocument, readDocument} from '../../../system/documents/document.js'
import {type Location, templateError} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {spelledAlike} from '../../../system/nearest.js'
import {resolveInside} from '../../../system/paths.js'
import type {Metadata} from '../../../template/model.js'
import {manifestName} from '../marker.js'

export const MANIFEST = 'scaffold.yaml'

/** The only keys whose values are not text. */
const TYPED_KEYS = ['sensitive', 'ignoreErrors', 'alwaysRun', 'checkStderr', 'timeoutSecs']
/** The tables whose keys are names that the author chose. */
const NAMED_BY_AUTHOR = ['env', 'testVariables', 'conditionalPaths']

/** Reads the YAML as spawnpoint does: a bare 17, 1.10 or true is that text, and a null is a key left out. */
export async function readManifest(root: string, limits: Limits): Promise<Document> {
  const file = manifestName(root, MANIFEST)
  const options = {file, syntax: 'yaml', limits, makeError: templateError} as const
  const document = await readDocument(resolveInside(root, file) ?? path.join(root, file), options)
  const asTyped = await parseDocument(Buffer.from(document.text), {...options, keepsSpelling: true})
  const convert = (value: unknown, spelling: unknown, depth: number, parent = ''): unknown => {
    // An anchor can make a table hold itself.
    if (depth > limits.depth) throw limitError(limits, 'depth', `The nesting in ${file}`, {file})
    if (Array.isArray(value)) return value.map((it, index) => convert(it, (spelling as unknown[])[index], depth + 1))
    if (!isTable(value)) return typeof value === 'boolean' ? String(value) : spelling
    const spellings = spelling as Record<string, unknown>
    const entries = Object.entries(value).filter(([, it]) => it !== null)
    const isTyped = (key: string): boolean => !spelledAlike(parent, NAMED_BY_AUTHOR) && !!spelledAlike(key, TYPED_KEYS)
    return Object.fromEntries(
      entries.map(([key, it]) => [key, isTyped(key) ? it : convert(it, spellings[key] ?? it, depth + 1, key)]),
    )
  }
  return {...document, data: convert(document.data, asTyped.data, 0)}
}

export function locate(document: Document, ...at: KeyPath): Location {
  return {file: document.file, line: document.lineOf(at)}
}

export function metadataOf({data}: Document, folderName: string): Metadata {
  const text = (key: string): string | undefined =>
    isTable(data) && typeof data[key] === 'string' ? data[key] : undefined
  return {name: text('name') || folderName, description: text('description'), language: text('language')}
}
