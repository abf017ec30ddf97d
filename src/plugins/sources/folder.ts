import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import type {Context, FolderSource, Plugin, ResolveInput, Source} from '../../pipeline/contract.js'
import {didYouMean} from '../../system/nearest.js'
import {expandHome, isFolder, isInside, statOf, toPosix} from '../../system/paths.js'

export function isWrittenAsPath(spec: string): boolean {
  return /^(\.{1,2}|~)($|[/\\])/.test(spec) || path.isAbsolute(spec)
}

/** With `~` for the home folder, so that a committed record names no user. */
export function portablePath(absolute: string): string {
  const home = os.homedir()
  const isAtHome = home !== path.parse(home).root && isInside(home, absolute)
  return isAtHome ? `~/${toPosix(path.relative(home, absolute))}` : absolute
}

function folderAt(folder: string, {ref}: ResolveInput, context: Context<'resolve'>): Source {
  if (!isFolder(folder)) {
    const parent = path.dirname(folder)
    const neighbours = isFolder(parent) ? fs.readdirSync(parent).filter((it) => isFolder(path.join(parent, it))) : []
    throw context.error({
      code: 'folder-not-found',
      message: statOf(folder)
        ? `${folder} is a file, not a template's folder.`
        : `The folder ${folder} does not exist.`,
      fix: `${didYouMean(path.basename(folder), neighbours)}Give the path of the folder that holds the template.`,
    })
  }
  const spec = portablePath(folder)
  // A path means the files on disk, unless a ref asks for what git has.
  return ref === undefined ? {kind: 'folder', path: folder, spec} : {kind: 'git', url: folder, ref, spec}
}

function pathOfUrl(url: string, context: Context<'resolve'>): string {
  try {
    return fileURLToPath(url)
  } catch {
    throw context.error({
      code: 'invalid-url',
      message: `${url} is not a valid file: URL.`,
      fix: 'Write it as file:///absolute/path, or give the path itself.',
    })
  }
}

/** A path that is written as one. */
export const folderSource: Plugin = {
  name: 'x402:folder',
  resolve(input, context) {
    if (/^file:/i.test(input.spec)) return folderAt(pathOfUrl(input.spec, context), input, context)
    if (!isWrittenAsPath(input.spec)) return undefined
    return folderAt(path.resolve(context.options.cwd, expandHome(input.spec)), input, context)
  },
  download: (source) => (source.kind === 'folder' ? {path: (source as FolderSource).path} : undefined),
}

/** A bare name that happens to be a folder here. It comes after the names that we know. */
export const nearbyFolderSource: Plugin = {
  name: 'x402:nearby-folder',
  resolve(input, context) {
    const folder = path.resolve(context.options.cwd, input.spec)
    return isFolder(folder) ? folderAt(folder, input, context) : undefined
  },
}
