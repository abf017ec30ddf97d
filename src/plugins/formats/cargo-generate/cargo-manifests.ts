import path from 'node:path'
import {type Document, isTable, readDocument} from '../../../system/documents/document.js'
import {targetError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {statOf} from '../../../system/paths.js'

/** The paths of the `Cargo.toml` files in `folder` and above it, nearest first. */
export function cargoManifestsFrom(folder: string): string[] {
  const [file, parent] = [path.join(folder, 'Cargo.toml'), path.dirname(folder)]
  return [...(statOf(file)?.isFile() ? [file] : []), ...(parent === folder ? [] : cargoManifestsFrom(parent))]
}

export function readCargoManifest(file: string, limits: Limits): Promise<Document> {
  return readDocument(file, {file, syntax: 'toml', limits, makeError: targetError, isStrict: true})
}

export function valueAt({data}: Document, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (isTable(value) ? value[key] : undefined), data)
}
