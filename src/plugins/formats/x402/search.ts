import fs from 'node:fs'
import path from 'node:path'
import {globbySync, type Options} from 'globby'
import {limitError, type Limits} from '../../../system/limits.js'
import {isGitFolderName, isInside, statOf, toPosix} from '../../../system/paths.js'
import type {TemplateFile} from '../../../template/model.js'
import {describeEntry, entriesOf, readingTemplate} from '../../../template/walk.js'
import {type Glob, hideLineBreaks, patternsOf, showLineBreaks} from './globs.js'

type FolderTest = (relative: string) => boolean

/** Whether `folder` is one of the template's own: inside it, outside `.git`, and reached through no link. */
function isOwnFolder(root: string, folder: string): boolean {
  if (!isInside(root, folder) || path.relative(root, folder).split(path.sep).some(isGitFolderName)) return false
  return statOf(folder)?.isDirectory() === true && fs.realpathSync.native(folder) === folder
}

/**
 * globby starts wherever a pattern's first folders lead, through `..` and links alike, and has no limits.
 * It is therefore lent a file system on which there is nothing but the template.
 */
function confinedFileSystem(root: string, isClosed: FolderTest, limits: Limits): Options['fs'] {
  const opened = new Set<string>()
  const listedFolders = new Set([root])
  let entries = 0
  // globby turns the backslashes in the folder that it starts from into slashes, also where they are part of a name.
  const slashed = root.replaceAll('\\', '/')
  const onDisk = (given: string): string =>
    path.resolve(showLineBreaks(given.startsWith(slashed) ? root + given.slice(slashed.length) : given))

  const readdirSync = (given: string): fs.Dirent[] => {
    const folder = onDisk(given)
    if (!listedFolders.has(folder) && !isOwnFolder(root, folder)) return []
    const file = toPosix(path.relative(root, folder)) || '.'
    if (folder !== root && isClosed(file)) return []
    if (file.split('/').length > limits.depth) throw limitError(limits, 'depth', 'The nesting of folders', {file})
    const found = readingTemplate(file, () => entriesOf(folder, true)).filter(({name}) => !isGitFolderName(name))
    for (const entry of found) if (entry.isDirectory()) listedFolders.add(path.join(folder, entry.name))
    if (!opened.has(folder))
      entries += found.filter((entry) => !entry.isDirectory()).length + Number(found.length === 0)
    opened.add(folder)
    if (entries > limits.entries) throw limitError(limits, 'entries', 'The number of files in the template')
    return found.map((entry) => Object.assign(entry, {name: hideLineBreaks(entry.name)}))
  }

  const lstatSync = (given: string): fs.Stats => {
    const file = onDisk(given)
    if (isOwnFolder(root, path.dirname(file)) && !isGitFolderName(path.basename(file))) {
      const stats = readingTemplate(path.relative(root, file), () => fs.lstatSync(file, {throwIfNoEntry: false}))
      if (stats) return stats
    }
    throw Object.assign(new Error(`${given} is not in the template.`), {code: 'ENOENT'})
  }

  return {readdirSync, lstatSync} as unknown as Options['fs']
}

function search(root: string, patterns: string[], ignore: string[], isClosed: FolderTest, limits: Limits): string[] {
  const matches = globbySync(patterns, {
    cwd: root,
    ignore,
    dot: true,
    expandDirectories: false,
    // With either of these on, links are followed or dropped.
    onlyFiles: false,
    followSymbolicLinks: false,
    fs: confinedFileSystem(root, isClosed, limits),
  })
  return matches.filter((match) => !path.isAbsolute(match) && !/(^|\/)\.\.?(\/|$)/.test(match)).map(showLineBreaks)
}

function swallowedBy(globs: Glob[]): FolderTest {
  return (folder) => globs.some((glob) => glob.swallows(folder))
}

/** The files, links and empty folders that match, sorted. A folder that is excluded, or cannot match, is not opened. */
export function searchTemplate(folder: string, patterns: string[], exclude: Glob[], limits: Limits): TemplateFile[] {
  const root = fs.realpathSync.native(folder)
  const isClosed = swallowedBy(exclude)
  const isEmpty = ({origin}: TemplateFile): boolean =>
    !isClosed(origin) && readingTemplate(origin, () => entriesOf(path.join(root, origin), true).length === 0)
  return search(root, patterns, patternsOf(exclude), isClosed, limits)
    .sort()
    .flatMap((match) => describeEntry(root, match) ?? [])
    .filter((entry) => !entry.directory || isEmpty(entry))
}

/** Whether `glob` names anything, without opening the folders that it or one of `closed` covers. */
export function hasMatch(folder: string, glob: Glob, closed: Glob[], limits: Limits): boolean {
  const names = glob.patterns.map((pattern) => pattern.replace(/\/\*\*\/\*$/, ''))
  return search(fs.realpathSync.native(folder), names, [], swallowedBy([glob, ...closed]), limits).length > 0
}
