import {errnoOf, messageOf, targetError} from '../system/errors.js'
import {runProjectGit} from '../system/project-git.js'
import {listOf} from '../system/text.js'
import {ProjectView} from './merge/entry.js'
import {copyAside} from './rescue.js'

export interface GitState {
  /** Paths with changes that are not committed. */
  dirty: string[]
  /** The files that git could bring back as they are now. */
  committed: Set<string>
}

/** Outside git, or without it, nothing is dirty and nothing committed. */
export async function readGitState(project: string, signal: AbortSignal): Promise<GitState> {
  const list = async (...args: string[]): Promise<string[]> => {
    const result = await runProjectGit(['--no-optional-locks', ...args, '-z', '--', '.'], {
      cwd: project,
      signal,
    }).catch((error: unknown) => (errnoOf(error) === 'ENOENT' ? undefined : Promise.reject(error as Error)))
    return result?.exitCode === 0 ? result.stdout.split('\0').filter(Boolean) : []
  }
  const dirty = (await list('status', '--porcelain', '--no-renames', '--untracked-files=normal')).map((line) =>
    line.slice(3),
  )
  // A lower-case tag or an S marks a file whose changes git has been told to overlook.
  const watched = dirty.length > 0 ? [] : (await list('ls-files', '-v')).filter((line) => line.startsWith('H '))
  return {dirty, committed: new Set(watched.map((line) => line.slice(2)))}
}

export function refuseUncommitted({dirty}: GitState): void {
  if (dirty.length === 0) return
  throw targetError({
    code: 'uncommitted-changes',
    message: `The project has changes that are not committed: ${listOf(dirty)}.`,
    fix: 'Commit or stash them, so that the update can be reviewed and undone. Or add --force, which keeps a backup.',
  })
}

/** Copies those of `paths` that exist to a new folder under `backupDir`, unless git has them all. Returns that folder. */
export function backUp(project: string, paths: string[], git: GitState, backupDir: string): string | undefined {
  const view = new ProjectView(project)
  const existing = paths.filter((relative) => view.entry(relative) && !view.entry(relative)?.directory)
  if (existing.every((relative) => git.committed.has(relative))) return undefined
  try {
    return copyAside(project, existing, backupDir)
  } catch (error) {
    throw targetError({
      code: 'backup-failed',
      message: `No backup could be made in ${backupDir}: ${messageOf(error)}`,
      fix: 'Make that folder writable, set X402_DATA_DIR to another, or commit the project to git.',
      cause: error,
    })
  }
}
