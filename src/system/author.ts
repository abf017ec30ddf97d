import {spawnSync} from 'node:child_process'
import {findProgram} from './programs.js'

export interface GitIdentity {
  name?: string
  email?: string
}

/** Who git takes the user for in `cwd`. Empty if git is not installed or not set up. */
export function findGitIdentity(cwd: string): GitIdentity {
  const query = ['config', '--null', '--get-regexp', '^user\\.(name|email)$']
  const git = findProgram('git')
  if (git === undefined) return {}
  const result = spawnSync(git, query, {cwd, encoding: 'utf8', windowsHide: true})
  const identity: GitIdentity = {}
  // The most specific setting comes last.
  for (const [, key, value] of result.stdout?.matchAll(/user\.(name|email)\n([^\0]+)/g) ?? []) {
    identity[key as keyof GitIdentity] = value
  }
  return identity
}
