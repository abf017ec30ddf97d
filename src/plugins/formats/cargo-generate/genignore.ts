import fs from 'node:fs'
import path from 'node:path'
import {decodeText, STRAY, unknownEncoding} from '../../../system/encoding.js'
import {templateError} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {toPosix} from '../../../system/paths.js'
import {readingTemplate} from '../../../template/walk.js'
import {createMatcher, type Matcher} from './globs.js'
import {findSettingsFile} from './layout.js'

export const GENIGNORE = '.genignore'

/** As in Rust's rules, that is white space of any kind, unless a backslash keeps it. */
const withoutTrailingSpace = (line: string): string => (line.endsWith('\\ ') ? line : line.trimEnd())

/** Tells what the `.genignore` files leave out. The deepest decides; those below the top count only if the top has one. */
export function readGenignore(
  root: string,
  boundary: string,
  limits: Limits,
): (relative: string, isFolder: boolean) => boolean {
  const matchers = new Map<string, Matcher | undefined>()

  const read = (folder: string): Matcher | undefined => {
    const found = findSettingsFile(boundary, path.join(root, folder), GENIGNORE)
    if (!found) return undefined
    const file = toPosix(path.relative(root, found))
    const bytes = readingTemplate(file, () => {
      if (fs.statSync(found).size <= limits.manifest_bytes) return fs.readFileSync(found)
      throw limitError(limits, 'manifest_bytes', `The size of ${file}`, {file})
    })
    const {text, hasStrays} = decodeText(bytes)
    const lines = text.split('\n').map(withoutTrailingSpace)
    const stray = hasStrays ? lines.findIndex((line) => !line.startsWith('#') && line.includes(STRAY)) : -1
    if (stray !== -1) throw unknownEncoding(file, stray + 1, templateError)
    return createMatcher(lines, limits, {file})
  }

  const matcherOf = (folder: string): Matcher | undefined => {
    if (!matchers.has(folder)) matchers.set(folder, read(folder))
    return matchers.get(folder)
  }

  if (!matcherOf('')) return () => false
  return (relative, isFolder) => {
    const names = relative.split('/')
    for (let depth = names.length - 1; depth >= 0; depth--) {
      const verdict = matcherOf(names.slice(0, depth).join('/'))?.(names.slice(depth).join('/'), isFolder)
      if (verdict !== undefined) return verdict
    }
    return false
  }
}
