import fs from 'node:fs'
import path from 'node:path'
import {sourceError} from '../../../system/errors.js'
import {limitError} from '../../../system/limits.js'
import {sizeOf} from './budget.js'
import type {GitClient} from './client.js'

export interface TreeEntry {
  mode: string
  id: string
  /** 0 for a submodule. */
  size: number
  path: string
}

const FOLDER_MODE = '040000'

function countRecords(chunk: Buffer): number {
  let count = 0
  for (let at = chunk.indexOf(0); at >= 0; at = chunk.indexOf(0, at + 1)) count++
  return count
}

/** Folders included. A few trees that name each other can stand for billions of entries, so they are counted as they come. */
async function listTree(client: GitClient, commit: string): Promise<TreeEntry[]> {
  const {usage, services} = client
  const {limits} = services
  const tooMany = (): Error => limitError(limits, 'entries', 'The number of files or folders in the repository')
  let left = 2 * limits.entries - usage.files - usage.folders
  const checkOutput = (chunk: Buffer): Error | undefined => ((left -= countRecords(chunk)) < 0 ? tooMany() : undefined)
  const listing = await client.run(['ls-tree', '-r', '-t', '-l', '-z', commit], {checkOutput})
  const entries = [...listing.matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]+)\0/g)].map(
    ([, mode = '', id = '', size, file = '']) => ({mode, id, size: Number(size) || 0, path: file}),
  )
  for (const {mode} of entries) usage[mode === FOLDER_MODE ? 'folders' : 'files']++
  if (Math.max(usage.files, usage.folders) > limits.entries) throw tooMany()
  return entries
}

/** Git never writes such a tree, but it reads one: a link and a folder of one name would lead files elsewhere. */
function refuseTwins({remote}: GitClient, entries: TreeEntry[]): void {
  const seen = new Set<string>()
  for (const {path: name} of entries) {
    if (seen.has(name)) {
      throw sourceError({
        code: 'git-tree-unsafe',
        message: `${remote.label} is refused: its commit holds ${JSON.stringify(name)} more than once.`,
        fix: 'Ask its author to check the repository with "git fsck".',
      })
    }
    seen.add(name)
  }
}

/** Writes a fetched commit's files into `folder`, which gets no `.git`. Submodules are left as empty folders. */
export async function checkOut(client: GitClient, commit: string, folder: string): Promise<TreeEntry[]> {
  const {usage, services} = client
  const {limits} = services
  const entries = await listTree(client, commit)
  refuseTwins(client, entries)
  if (entries.some(({path: name}) => name.split('/').length > limits.depth + 1))
    throw limitError(limits, 'depth', 'The nesting of folders in the repository')
  const refusal = (): Error => limitError(limits, 'unpacked_bytes', 'The size of the repository')
  const room = {folder, bytes: limits.unpacked_bytes - usage.unpackedBytes, refusal}
  const stored = entries.reduce((sum, {size}) => sum + size, 0)
  if (stored > room.bytes) throw refusal()

  // This outranks the template's .gitattributes, which could otherwise start any filter program that the user has.
  fs.mkdirSync(path.join(client.gitDir, 'info'), {recursive: true})
  fs.writeFileSync(path.join(client.gitDir, 'info', 'attributes'), '* -filter\n')
  // The attributes ident, eol and working-tree-encoding make a file larger than it is stored.
  const mayGrow = entries.some(({path: name}) => /(^|\/)\.gitattributes$/i.test(name))
  await client.run(['read-tree', '--reset', '-u', commit], {
    env: {GIT_WORK_TREE: folder},
    room: mayGrow ? room : undefined,
  })
  usage.unpackedBytes += mayGrow ? sizeOf(folder) : stored
  return entries.filter(({mode}) => mode !== FOLDER_MODE)
}
