import {runProcess} from './process.js'

export interface GitIdentity {
  name?: string
  email?: string
}

/** Who git takes the user for in `cwd`. Empty if git is not installed or not set up. */
export async function findGitIdentity(cwd: string): Promise<GitIdentity> {
  const query = ['git', 'config', '--null', '--get-regexp', '^user\\.(name|email)$']
  const result = await runProcess(query, {cwd}).catch(() => undefined)
  const identity: GitIdentity = {}
  // The most specific setting comes last.
  for (const [, key, value] of result?.stdout.matchAll(/user\.(name|email)\n([^\0]+)/g) ?? []) {
    identity[key as keyof GitIdentity] = value
  }
  return identity
}
