import type {RunOptions} from '../../../pipeline/contract.js'

export interface Author {
  /** `Name <email>`, or the name alone. */
  authors: string
  username: string
}

function firstSet(...names: string[]): string | undefined {
  return names.map((name) => process.env[name]).find((value) => value !== undefined)
}

/** Who makes the project, by `--author` or else as Cargo finds out; undefined if nothing tells. */
export function findAuthor({author, gitIdentity}: Readonly<RunOptions>): Author | undefined {
  if (author !== undefined) return {authors: author, username: author.replace(/<[^<>]*>\s*$/, '').trim()}
  const git = gitIdentity()
  const name =
    firstSet('CARGO_NAME', 'GIT_AUTHOR_NAME', 'GIT_COMMITTER_NAME') ?? git.name ?? firstSet('USER', 'USERNAME', 'NAME')
  const email = firstSet('CARGO_EMAIL', 'GIT_AUTHOR_EMAIL', 'GIT_COMMITTER_EMAIL') ?? git.email ?? firstSet('EMAIL')
  if (name === undefined) return undefined
  const username = name.trim()
  const address = email?.trim().replace(/^<(.*)>$/s, '$1')
  return {authors: address === undefined ? username : `${username} <${address}>`, username}
}
