import fs from 'node:fs'
import path from 'node:path'
import type {UnpackedFile} from '../../../system/archive/destination.js'
import {isInside} from '../../../system/paths.js'
import {listOf} from '../../../system/text.js'
import {findLfsPointers} from '../git/lfs.js'

const LARGEST_GITMODULES = 1024 * 1024

function isEmptyFolder(root: string, relative: string): boolean {
  try {
    const folder = path.resolve(root, relative)
    return isInside(root, folder) && fs.readdirSync(folder).length === 0
  } catch {
    return false
  }
}

/** The submodules that `.gitmodules` names and of which the archive has only the empty folder. */
export function findEmptySubmodules(root: string, files: readonly UnpackedFile[]): string[] {
  if (!files.some((file) => file.path === '.gitmodules' && file.size <= LARGEST_GITMODULES)) return []
  const lines = fs.readFileSync(path.join(root, '.gitmodules'), 'utf8').split('\n')
  return lines
    .flatMap((line) => /^path\s*=\s*("[^"]*"|[^#;]*)/i.exec(line.trim())?.[1] ?? [])
    .map((value) => value.trim().replaceAll('"', ''))
    .filter((relative) => isEmptyFolder(root, relative))
}

export function submoduleWarning(submodules: readonly string[]): string {
  return (
    `An archive holds no submodules, so these folders are empty: ${listOf(submodules)}. ` +
    'A git URL (git+https://... or gh+ssh:owner/repo) fetches submodules.'
  )
}

export function lfsWarnings(root: string, files: readonly UnpackedFile[]): string[] {
  const pointers = findLfsPointers(
    root,
    files.map((file) => ({...file, mode: '100644'})),
  )
  if (pointers.length === 0) return []
  return [
    `The archive holds only Git LFS pointers in place of these files: ${listOf(pointers)}. ` +
      'Clone the template with Git LFS installed, and use that folder.',
  ]
}
