import path from 'node:path'
import type {Limits} from '../../../system/limits.js'
import {statOf} from '../../../system/paths.js'
import {sortedBy} from '../../../system/sorting.js'
import type {TemplateFile} from '../../../template/model.js'
import {walkTemplate} from '../../../template/walk.js'
import {manifestName} from '../marker.js'
import {GENIGNORE, readGenignore} from './genignore.js'
import {createMatcher, matchingFileOrFolder} from './globs.js'
import {isCacheFolder, LIQUID_ENDING, MANIFEST, walkingOrder, withoutLiquidEnding} from './layout.js'
import type {FileRules} from './schema.js'

export interface Place {
  /** The template's own folder. */
  root: string
  /** The whole download, outside of which nothing is read. */
  boundary: string
  /** Whether it is a copy whose `.liquid` endings are dropped already. */
  isCopy?: boolean
}

/** An entry of `ignore` is a literal path, not a pattern. A final slash stays, and then only a folder is meant. */
export const ignoredPath = (entry: string): string => path.posix.normalize(entry)

function walkKept({root, boundary, isCopy}: Place, rules: FileRules, limits: Limits): TemplateFile[] {
  const settingsFiles = [MANIFEST, GENIGNORE].map((name) => manifestName(root, name))
  const ignored = new Set([...settingsFiles, '.cargo-ok', ...(rules.ignore ?? []).map(ignoredPath)])
  const isGenignored = readGenignore(root, boundary, limits)
  const folders: string[] = []
  const found = walkTemplate(root, limits, (relative, isFolder) => {
    const name = isFolder || isCopy ? relative : withoutLiquidEnding(relative)
    if (ignored.has(name) || isGenignored(name, isFolder)) return true
    if (!isFolder) return false
    if (ignored.has(`${name}/`) || isCacheFolder(path.join(root, relative))) return true
    folders.push(relative)
    return false
  })
  // A folder outlives its ignored files, unless its name has tags: such a one is only made for what moves into it.
  const lasting = folders.filter((folder) => !/\{[{%]/.test(folder))
  const paths = found.map((file) => file.path)
  const parents = [...paths, ...folders].map((entry) => entry.slice(0, Math.max(0, entry.lastIndexOf('/'))))
  const occupied = new Set([...paths, ...parents])
  const emptied = lasting.filter((folder) => !occupied.has(folder))
  return [...found, ...emptied.map((folder) => ({path: folder, origin: folder, directory: true}))]
}

/** Drops the `.liquid` endings. Such a file takes the place of its plain twin, and links to it follow. */
export function resolveTwins(root: string, files: TemplateFile[]): TemplateFile[] {
  const byPath = new Map(files.map((file) => [file.path, file]))
  for (const file of files) {
    const {link, origin, source} = file
    if (link?.endsWith(LIQUID_ENDING) && statOf(path.join(root, origin))?.isFile())
      file.link = withoutLiquidEnding(link)
    if (source !== undefined) file.path = withoutLiquidEnding(origin)
    if (file.path !== origin) byPath.delete(origin)
  }
  for (const file of files) if (file.path !== file.origin) byPath.set(file.path, file)
  return [...byPath.values()]
}

/** The template's files in the order that cargo-generate renders them, those it would only copy marked `verbatim`. */
export function listFiles(place: Place, rules: FileRules, limits: Limits): TemplateFile[] {
  const kept = walkKept(place, rules, limits)
  const files = sortedBy(place.isCopy ? kept : resolveTwins(place.root, kept), (file) => walkingOrder(file.path))
  const globs = rules.include ?? rules.exclude
  if (!globs) return files
  const matches = matchingFileOrFolder(createMatcher(globs, limits))
  const rendersMatches = rules.include !== undefined
  return files.map((file) => Object.assign(file, {verbatim: matches(file.path) !== rendersMatches}))
}
