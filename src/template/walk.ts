import fs from 'node:fs'
import path from 'node:path'
import {isClutter} from '../system/clutter.js'
import {STRAY} from '../system/encoding.js'
import {errnoOf, isX402Error, messageOf, templateError} from '../system/errors.js'
import {limitError, type Limits} from '../system/limits.js'
import {isGitFolderName, isInside, toPosix} from '../system/paths.js'
import type {TemplateFile} from './model.js'

/** Runs a read of the template's `file`, and explains a refusal from the operating system. */
export function readingTemplate<Result>(file: string, read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    if (isX402Error(error)) throw error
    // Node lists such a name with a stand-in for the bytes, and then finds nothing by it.
    if (errnoOf(error) === 'ENOENT' && file.includes(STRAY)) {
      throw templateError({
        code: 'unknown-encoding',
        message: `The name ${file} is not UTF-8; it may be in a legacy code page such as Windows-1252.`,
        fix: 'Rename it, or convert the names of the whole template with convmv.',
        file,
      })
    }
    throw templateError({
      code: 'file-unreadable',
      message: `${file} cannot be read: ${messageOf(error)}`,
      fix: 'Check its name and permissions, or leave it out of the template.',
      file,
      cause: error,
    })
  }
}

function linkTarget(root: string, link: string): string {
  const target = fs.readlinkSync(link)
  const isAbsoluteButInner = path.isAbsolute(target) && isInside(root, target)
  return toPosix(isAbsoluteButInner ? path.relative(path.dirname(link), target) || '.' : target)
}

/** What lies at `relative`, links not followed; undefined for a socket, a pipe or a device. */
export function describeEntry(root: string, relative: string): TemplateFile | undefined {
  const absolute = path.sep === '/' ? `${root}/${relative}` : path.join(root, relative)
  return readingTemplate(relative, () => {
    const stats = fs.lstatSync(absolute)
    if (stats.isFile())
      return {path: relative, origin: relative, source: absolute, mode: stats.mode & 0o777, size: stats.size}
    if (stats.isSymbolicLink()) return {path: relative, origin: relative, link: linkTarget(root, absolute)}
    return stats.isDirectory() ? {path: relative, origin: relative, directory: true} : undefined
  })
}

export function entriesOf(folder: string, dropsClutter: boolean): fs.Dirent[] {
  const entries = fs.readdirSync(folder, {withFileTypes: true})
  return dropsClutter ? entries.filter(({name}) => !isClutter(folder, name)) : entries
}

/**
 * The files, links and empty folders under `root`, sorted, without any `.git`.
 * A folder that `skip` turns down is never opened, so an ignored build folder costs nothing.
 */
export function walkTemplate(
  root: string,
  limits: Limits,
  skip: (relative: string, isFolder: boolean) => boolean = () => false,
  {dropsClutter = false} = {},
): TemplateFile[] {
  const found: TemplateFile[] = []
  const visit = (folder: string, depth: number): void => {
    if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of folders', {file: folder})
    const entries = readingTemplate(folder || '.', () => entriesOf(path.join(root, folder), dropsClutter))
    if (entries.length === 0 && folder) found.push({path: folder, origin: folder, directory: true})
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const relative = folder ? `${folder}/${entry.name}` : entry.name
      if (isGitFolderName(entry.name) || skip(relative, entry.isDirectory())) continue
      if (entry.isDirectory()) visit(relative, depth + 1)
      else {
        const file = describeEntry(root, relative)
        if (file) found.push(file)
      }
      if (found.length > limits.entries) throw limitError(limits, 'entries', 'The number of files in the template')
    }
  }
  visit('', 0)
  return found
}
