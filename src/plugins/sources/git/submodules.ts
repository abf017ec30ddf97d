import {sourceError} from '../../../system/errors.js'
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
  return links.map(({path, id}) => ({path, commit: id, url: urls.get(names.get(path))}))
}

/** Where a submodule comes from. One that is fetched from elsewhere may not reach back into this machine. */
export function submoduleRemote(parent: Remote, {url}: Submodule): Remote {
  const fix = 'Give the submodule an https:// URL in .gitmodules.'
  if (!url) throw sourceError({code: 'git-submodule-unlisted', message: '.gitmodules gives no URL for it.', fix})
  const remote = relativeRemote(parent, url)
  // Plain HTTP is only ever loopback.
  const isOnThisMachine = remote.transport === 'file' || remote.transport === 'http'
  if (!isOnThisMachine || parent.transport === 'file' || parent.transport === remote.transport) return remote
  throw sourceError({
    code: 'git-submodule-local',
    message: `A remote template may not read ${remote.label} on this machine.`,
    fix,
  })
}
