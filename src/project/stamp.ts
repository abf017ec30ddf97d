import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'

/** Changes when a file is written or replaced, but not when it is renamed. A folder's says only that it is one. */
export function stampOf(stats: fs.Stats | undefined): string {
  if (!stats) return 'absent'
  return stats.isDirectory() ? 'folder' : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.mode}`
}

/** `root` and all below it, by relative path. No link is followed. */
export function* walkTree(root: string, relative = ''): Generator<[string, fs.Stats]> {
  const stats = fs.lstatSync(path.join(root, relative))
  yield [relative, stats]
  if (!stats.isDirectory()) return
  for (const name of fs.readdirSync(path.join(root, relative)).sort()) yield* walkTree(root, path.join(relative, name))
}

/** One stamp for a file, or for a folder with all that is in it. */
export function stampTree(root: string): string {
  const hash = createHash('sha256')
  for (const [relative, stats] of walkTree(root)) hash.update(`${relative}\0${stampOf(stats)}\0`)
  return hash.digest('base64url').slice(0, 22)
}
