import fs from 'node:fs'
import path from 'node:path'
import {templateError, type X402Error} from '../../system/errors.js'
import {limitError, type Limits} from '../../system/limits.js'
import {resolveInside, statOf, toPosix} from '../../system/paths.js'
import {textOf} from '../../system/text.js'

export interface IncludeOptions {
  /** The template's folder: all that `include`, `import` and `extends` may read. */
  root: string
  /** Where they look, in order: absolute, or relative to `root`. By default, in `root` itself. */
  includeFolders?: readonly string[]
  limits: Limits
}

export interface Source {
  /** Its path from the template's folder, for messages. */
  file: string
  text: string
}

export function readInclude({root, includeFolders = ['.'], limits}: IncludeOptions, name: string): Source | undefined {
  for (const folder of includeFolders) {
    const file = toPosix(path.relative(root, path.join(path.resolve(root, folder), name)))
    const real = resolveInside(root, file)
    const stats = real === undefined ? undefined : statOf(real)
    if (real === undefined || !stats?.isFile()) continue
    if (stats.size > limits.rendered_file_bytes) throw limitError(limits, 'rendered_file_bytes', `Including ${file}`)
    const text = textOf(fs.readFileSync(real))
    if (text !== undefined) return {file, text}
  }
  return undefined
}

export function includeNotFound({root, includeFolders = ['.']}: IncludeOptions, name: string): X402Error {
  const folders = includeFolders.map((folder) => toPosix(path.relative(root, path.resolve(root, folder))))
  return templateError({
    code: 'include-not-found',
    message: `The template has no text file ${name} to include.`,
    fix: `Name it by its path from ${folders.map((folder) => folder || "the template's folder").join(' or ')}.`,
  })
}
