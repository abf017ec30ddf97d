import path from 'node:path'
import {isGitFolderName} from '../paths.js'

/**
 * What to write for the link at `location`, or undefined if it would leave the root or enter a `.git`.
 * The result has `..` only at its start, where it climbs real folders, so no chain of such links can lead out either.
 */
export function innerTarget(location: string, target: string): string | undefined {
  const written = target.replaceAll('\\', '/')
  if (/^(\/|[a-z]:|$)|\0/i.test(written)) return undefined
  const names = path.posix.join(path.posix.dirname(location), written).split('/')
  if (names.some((name) => /^\.\. *$/.test(name) || isGitFolderName(name))) return undefined
  return written.split('/').includes('..') ? path.posix.normalize(written) : written
}
