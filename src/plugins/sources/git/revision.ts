import {sourceError, type X402Error} from '../../../system/errors.js'
import {didYouMean} from '../../../system/nearest.js'
import type {GitClient} from './client.js'

export interface Revision {
  /** The commit's id: in full, unless the user shortened it. Only the whole history can complete a short one. */
  id: string
  /** The length of a full id in this repository, which tells SHA-1 from SHA-256. */
  idLength: number
  /** The full name of a ref that points at it. Every server hands those out; not all do so for an id. */
  name?: string
}

const BRANCH_OR_TAG = /^refs\/(heads|tags)\//
const NAMES_SHOWN = 8

/** The remote's refs and the commits that they name. */
async function listRefs(client: GitClient, ref: string): Promise<Map<string, string>> {
  const patterns = ['HEAD', 'refs/heads/*', 'refs/tags/*', ...(/^refs\/\P{Cc}*$/u.test(ref) ? [ref] : [])]
  const listing = await client.converse(`Contacting ${client.remote.label}`, async () =>
    client.outputOf(await client.contact(['ls-remote'], patterns)),
  )
  // An annotated tag is listed again, as `name^{}`, with its commit, which then replaces the tag's own id.
  const rows = listing.matchAll(/^([\da-f]+)\t([^\s^]+)/gm)
  return new Map([...rows].map(([, id = '', name = '']) => [name, id]))
}

function shortNames(refs: Map<string, string>): string[] {
  return [...refs.keys()].filter((name) => BRANCH_OR_TAG.test(name)).map((name) => name.replace(BRANCH_OR_TAG, ''))
}

/** The remote's branches and tags. */
export async function listRefNames(client: GitClient): Promise<string[]> {
  return shortNames(await listRefs(client, 'HEAD'))
}

function refNotFound(client: GitClient, ref: string, refs: Map<string, string>): X402Error {
  const names = shortNames(refs)
  const shown = names.slice(0, NAMES_SHOWN).join(', ') + (names.length > NAMES_SHOWN ? ', …' : '')
  const missing = ref === 'HEAD' ? 'default branch' : `branch, tag or commit "${ref}"`
  return sourceError({
    code: 'git-ref-not-found',
    message: `${client.remote.label} has no ${missing}.`,
    fix: `${ref === 'HEAD' ? '' : didYouMean(ref, names)}Give --ref a commit or one of: ${shown}.`,
  })
}

/** Asks the remote which commit `ref` names, and downloads nothing. A branch wins over a tag, as in `git clone`. */
export async function findRevision(client: GitClient, ref = 'HEAD'): Promise<Revision> {
  const refs = await listRefs(client, ref)
  const [anyId] = refs.values()
  if (anyId === undefined) {
    throw sourceError({
      code: 'git-repository-empty',
      message: `${client.remote.label} is an empty repository.`,
      fix: 'Commit the template and push it, or check the address.',
    })
  }
  const branches = [...refs.keys()].filter((name) => name.startsWith('refs/heads/'))
  // A bare repository's HEAD often names `master` although only `main` was ever pushed.
  const onlyBranch = ref === 'HEAD' && branches.length === 1 ? branches : []
  for (const name of [ref, `refs/heads/${ref}`, `refs/tags/${ref}`, ...onlyBranch]) {
    const id = refs.get(name)
    // A branch that is named like a full id must not stand in for that commit.
    if (id && !(ref.length === id.length && /^[\da-f]+$/i.test(ref))) return {id, idLength: id.length, name}
  }
  if (/^[\da-f]{4,64}$/i.test(ref)) return {id: ref.toLowerCase(), idLength: anyId.length}
  throw refNotFound(client, ref, refs)
}
