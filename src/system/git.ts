import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {statOf} from './paths.js'
import type {ProcessOptions, ProcessResult} from './process.js'
import {runInstalled} from './programs.js'

/** Set when we are started from a git hook or alias, where they would aim our commands at that repository. */
const REPOSITORY_VARIABLES = [
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_ATTR_SOURCE',
  'GIT_COMMON_DIR',
  'GIT_CONFIG',
  'GIT_DIR',
  'GIT_GRAFT_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_INTERNAL_SUPER_PREFIX',
  'GIT_NAMESPACE',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
  'GIT_QUARANTINE_PATH',
  'GIT_REPLACE_REF_BASE',
  'GIT_SHALLOW_FILE',
  'GIT_WORK_TREE',
]

/** Whether git, looking upwards for a repository, would come to a folder that is laid out as one before any `.git`. */
function meetsBareLayout(folder: string): boolean {
  const has = (name: string): boolean => fs.existsSync(path.join(folder, name))
  if (has('.git/HEAD') || statOf(path.join(folder, '.git'))?.isFile()) return false
  const hasHead = fs.lstatSync(path.join(folder, 'HEAD'), {throwIfNoEntry: false}) !== undefined
  if (hasHead && (has('commondir') || (has('objects') && has('refs')))) return true
  return path.dirname(folder) !== folder && meetsBareLayout(path.dirname(folder))
}

/** Runs the system's git, with its messages in English. Rejects with `ENOENT` if git is not installed. */
export async function runGit(args: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]))
  const env: ProcessOptions['env'] = {...unset, LC_ALL: 'C', ...options.env}
  // A template cannot write a .git, but it can write HEAD, objects, refs and a config that names programs to run.
  // safe.bareRepository does the same only since git 2.38.
  if (env.GIT_DIR === undefined && meetsBareLayout(fs.realpathSync.native(options.cwd ?? '.'))) env.GIT_DIR = os.devNull
  return runInstalled(['git', ...args], {...options, env})
}
