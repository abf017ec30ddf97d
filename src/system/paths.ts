import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {templateError} from './errors.js'

export function isInside(folder: string, candidate: string): boolean {
  const relative = path.relative(folder, candidate)
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative)
}

export function toPosix(nativePath: string): string {
  return nativePath.split(path.sep).join('/')
}

export function expandHome(typed: string): string {
  return /^~($|[/\\])/.test(typed) ? path.join(os.homedir(), typed.slice(1)) : typed
}

/** `.git` in any spelling that macOS or Windows takes for it. */
export function isGitFolderName(name: string): boolean {
  return /^(\.git|git~1)[. ]*(:.*)?$/i.test(name.replaceAll(/[\u200C-\u200F\u202A-\u202E\u206A-\u206F\uFEFF]/g, ''))
}

/** What is at the path, following links; undefined if nothing usable is. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, {throwIfNoEntry: false})
  } catch {
    return undefined
  }
}

export function isFolder(file: string): boolean {
  return statOf(file)?.isDirectory() ?? false
}

/**
 * The real path of `relative` under a template's `root`, or undefined if nothing is there.
 * Throws if it leads outside or into `.git`, by `..` or through a link.
 */
export function resolveInside(root: string, relative: string): string | undefined {
  const written = path.resolve(root, relative)
  const real = isInside(root, written) && statOf(written) ? fs.realpathSync.native(written) : undefined
  const [base, target] = real ? [fs.realpathSync.native(root), real] : [root, written]
  if (isInside(base, target) && !path.relative(base, target).split(path.sep).some(isGitFolderName)) return real
  throw templateError({
    code: 'path-outside-template',
    message: `${relative} leads outside the template's own files.`,
    fix: 'Keep the file inside the template, and name it by a relative path.',
  })
}
