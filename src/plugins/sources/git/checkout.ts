import fs from 'node:fs'
import path from 'node:path'
import {limitError} from '../../../system/limits.js'
import type {GitClient} from './client.js'

export interface TreeEntry {
  mode: string
  id: string
  /** 0 for a submodule. */
  size: number
  path: string
}

/** What a template and its submodules have taken up so far. */
export interface Usage {
  entries: number
  bytes: number
}

async function listTree(client: GitClient, commit: string): Promise<TreeEntry[]> {
  const listing = await client.run(['ls-tree', '-r', '-l', '-z', commit])
  return [...listing.matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]+)\0/g)].map(
    ([, mode = '', id = '', size, file = '']) => ({mode, id, size: Number(size) || 0, path: file}),
  )
}

/** Writes a fetched commit's files into `folder`, which gets no `.git`. Submodules are left as empty folders. */
export async function checkOut(client: GitClient, commit: string, folder: string, usage: Usage): Promise<TreeEntry[]> {
  const {limits} = client.services
  const entries = await listTree(client, commit)
  usage.entries += entries.length
  usage.bytes += entries.reduce((sum, {size}) => sum + size, 0)
  if (usage.entries > limits.entries) throw limitError(limits, 'entries', 'The number of files in the repository')
  if (usage.bytes > limits.unpacked_bytes) throw limitError(limits, 'unpacked_bytes', 'The size of the repository')

  // This outranks the template's .gitattributes, which could otherwise start any filter program that the user has.
  fs.mkdirSync(path.join(client.gitDir, 'info'), {recursive: true})
  fs.writeFileSync(path.join(client.gitDir, 'info', 'attributes'), '* -filter\n')
  await client.run(['read-tree', '--reset', '-u', commit], {cwd: folder, env: {GIT_WORK_TREE: folder}})
  return entries
}
