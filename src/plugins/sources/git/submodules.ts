import fs from 'node:fs'
import path from 'node:path'
import {sourceError} from '../../../system/errors.js'
import {isLoopback} from '../../../system/http/address.js'
import type {TreeEntry} from './checkout.js'
import type {GitClient} from './client.js'
import {relativeRemote, type Remote} from './remote.js'

export interface Submodule {
  path: string
  commit: string
  url?: string
}

const SUBMODULE_MODE = '160000'

/** The submodules among a commit's entries, with the addresses that its .gitmodules gives them. */
export async function listSubmodules(client: GitClient, commit: string, entries: TreeEntry[]): Promise<Submodule[]> {
  const links = entries.filter(({mode}) => mode === SUBMODULE_MODE)
  if (links.length === 0) return []
  const {stdout} = await client.attempt(['config', '--no-includes', '--null', '--list', `--blob=${commit}:.gitmodules`])
  const [names, urls] = [new Map<string, string>(), new Map<string | undefined, string>()]
  for (const [, name = '', key, value = ''] of stdout.matchAll(/submodule\.([^\n\0]+)\.(path|url)\n([^\0]*)/g)) {
    if (key === 'path') names.set(value, name)
    else urls.set(name, value)
  }
  return links.map((link) => ({path: link.path, commit: link.id, url: urls.get(names.get(link.path))}))
}

/** The empty folder that git left for a submodule. Where case is ignored, a link may have taken its place. */
export function submoduleFolder(parent: string, submodule: Submodule): string {
  let folder = parent
  const isReal = submodule.path.split('/').every((name) => {
    folder = path.join(folder, name)
    return fs.lstatSync(folder, {throwIfNoEntry: false})?.isDirectory()
  })
  if (isReal && fs.readdirSync(folder).length === 0) return folder
  throw sourceError({
    code: 'git-tree-unsafe',
    message: 'Another entry of the repository is in its place.',
    fix: 'Ask its author to rename one of them.',
  })
}

function isOnThisMachine({transport, url}: Remote): boolean {
  return transport === 'file' || (transport !== 'ssh' && isLoopback(new URL(url)))
}

/** Where a submodule comes from. One that is fetched from elsewhere may not reach back into this machine. */
export function submoduleRemote(parent: Remote, {url}: Submodule): Remote {
  const fix = 'Give the submodule an https:// URL in .gitmodules.'
  if (!url) throw sourceError({code: 'git-submodule-unlisted', message: '.gitmodules gives no URL for it.', fix})
  const remote = relativeRemote(parent, url)
  if (!isOnThisMachine(remote) || parent.transport === 'file') return remote
  if (isOnThisMachine(parent) && remote.transport !== 'file') return remote
  throw sourceError({
    code: 'git-submodule-local',
    message: `A remote template may not read ${remote.label} on this machine.`,
    fix,
  })
}
