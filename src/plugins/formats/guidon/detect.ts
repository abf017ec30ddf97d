import fs from 'node:fs'
import path from 'node:path'
import {type Document, isTable, readDocument} from '../../../system/documents/document.js'
import {respellKeys} from '../../../system/documents/spelling.js'
import {decodeText} from '../../../system/encoding.js'
import {templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {isFolder, resolveInside} from '../../../system/paths.js'
import {walkTemplate} from '../../../template/walk.js'

export const CONTENT_FOLDER = 'template'
export const SUFFIX = '.hbs'

export async function readVariablesFile(root: string, file: string, limits: Limits): Promise<Document> {
  const found = resolveInside(root, file) ?? path.join(root, file)
  const document = await readDocument(found, {file, syntax: 'toml', limits, makeError: templateError})
  respellKeys(document, [], document.data, ['variables'])
  return document
}

/** Whether a file has a [variables] header, even if it does not parse. */
function hasVariablesHeader(file: string): boolean {
  return /\[\s*variables\s*\]/i.test(decodeText(fs.readFileSync(file)).text)
}

/** `only`: plain values under [variables] and nothing else. `among-others`: also other keys, or a slip in the syntax. */
async function variablesIn(root: string, file: string, limits: Limits): Promise<'only' | 'among-others' | undefined> {
  try {
    const {variables, ...others} = (await readVariablesFile(root, file, limits)).data as Record<string, unknown>
    if (!isTable(variables) || Object.values(variables).some(isTable)) return undefined
    return Object.keys(others).length === 0 ? 'only' : 'among-others'
  } catch {
    const found = resolveInside(root, file)
    const isSmall = found !== undefined && fs.statSync(found).size <= limits.manifest_bytes
    return !isSmall || hasVariablesHeader(found) ? 'among-others' : undefined
  }
}

/** The candidate that is guidon's. Other tools use the same file names, so the name alone settles nothing. */
export async function findManifest(root: string, candidates: string[], limits: Limits): Promise<string | undefined> {
  for (const file of candidates) {
    const variables = await variablesIn(root, file, limits)
    if (variables === undefined) continue
    if (variables === 'only' && isFolder(path.join(root, CONTENT_FOLDER))) return file
    const files = walkTemplate(root, limits, (relative) => path.basename(relative) === 'node_modules')
    if (files.some(({origin}) => origin.endsWith(SUFFIX))) return file
  }
  return undefined
}
