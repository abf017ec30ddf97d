import {type ProcessOptions, type ProcessResult, runProcess} from './process.js'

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

/** Runs the system's git, with its messages in English. Rejects with `ENOENT` if git is not installed. */
export function runGit(args: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]))
  return runProcess(['git', ...args], {...options, env: {...unset, LC_ALL: 'C', ...options.env}})
}
