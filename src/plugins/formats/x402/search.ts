import fs from 'node:fs'
import path from 'node:path'
import {globbySync, type Options} from 'globby'
import {limitError, type Limits} from '../../../system/limits.js'
import {isGitFolderName, isInside, statOf, toPosix} from '../../../system/paths.js'
import type {TemplateFile} from '../../../template/model.js'
import {describeEntry, readingTemplate} from '../../../template/walk.js'

/** Whether `folder` is one of the template's own: inside it, outside `.git`, and reached through no link. */
function isOwnFolder(root: string, folder: string): boolean {
  if (!isInside(root, folder) || path.relative(root, folder).split(path.sep).some(isGitFolderName)) return false
  return statOf(folder)?.isDirectory() === true && fs.realpathSync.native(folder) === folder
}

/**
 * globby starts wherever a pattern's first folders lead, through `..` and links alike, and has no limits.
 * It is therefore lent a file system on which there is nothing but the template.
 */
function confinedFileSystem(root: string, limits: Limits): Options['fs'] {
  const opened = new Set<string>()
  const listedFolders = new Set([root])
  let entries = 0

  const readdirSync = (given: string): fs.Dirent[] => {
    const folder = path.resolve(given)
    if (!listedFolders.has(folder) && !isOwnFolder(root, folder)) return []
    const file = toPosix(path.relative(root, folder)) || '.'
    if (file.split('/').length > limits.depth) throw limitError(limits, 'depth', 'The nesting of folders', {file})
    const found = readingTemplate(file, () => fs.readdirSync(folder, {withFileTypes: true})).filter(
      ({name}) => !isGitFolderName(name),
    )
    for (const entry of found) if (entry.isDirectory()) listedFolders.add(path.join(folder, entry.name))
    if (!opened.has(folder))
      entries += found.filter((entry) => !entry.isDirectory()).length + Number(found.length === 0)
    opened.add(folder)
    if (entries > limits.entries) throw limitError(limits, 'entries', 'The number of files in the template')
    return found
  }

  const lstatSync = (given: string): fs.Stats => {
    const file = path.resolve(given)
    if (isOwnFolder(root, path.dirname(file)) && !isGitFolderName(path.basename(file))) {
      const stats = readingTemplate(path.relative(root, file), () => fs.lstatSync(file, {throwIfNoEntry: false}))
      if (stats) return stats
    }
    throw Object.assign(new Error(`${given} is not in the template.`), {code: 'ENOENT'})
  }

  return {readdirSync, lstatSync} as unknown as Options['fs']
}

function searchOptions(root: string, limits: Limits): Options {
  return {
    cwd: root,
    dot: true,
    expandDirectories: false,
    // With either of these on, links are followed or dropped.
    onlyFiles: false,
    followSymbolicLinks: false,
    fs: confinedFileSystem(root, limits),
  }
}

/** The files, links and empty folders that match, sorted. A folder that is ignored, or cannot match, is not opened. */
export function searchTemplate(folder: string, patterns: string[], ignore: string[], limits: Limits): TemplateFile[] {
  const root = fs.realpathSync.native(folder)
  const matches = globbySync(patterns, {...searchOptions(root, limits), ignore})
  const isEmpty = ({origin}: TemplateFile): boolean =>
    readingTemplate(origin, () => fs.readdirSync(path.join(root, origin)).length === 0)
  return matches
    .filter((match) => !path.isAbsolute(match) && !/(^|\/)\.\.?(\/|$)/.test(match))
    .sort()
    .flatMap((match) => describeEntry(root, match) ?? [])
    .filter((entry) => !entry.directory || isEmpty(entry))
}

/** Whether anything matches. A folder that does is not searched further, however large it is. */
export function hasMatch(folder: string, patterns: string[], ignore: string[], limits: Limits): boolean {
  const root = fs.realpathSync.native(folder)
  const names = patterns.map((pattern) => pattern.replace(/\/\*\*$/, ''))
  return (
    globbySync(names, {...searchOptions(root, limits), ignore: [...ignore, ...names.map((it) => `${it}/*/**`)]})
      .length > 0
  )
}
