import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {createFileFeeder} from '../file-hash.js'
import {sortedBy} from '../sorting.js'

const SEPARATOR = Buffer.from(path.sep)

/** One hash of a folder's names, contents, links and executable bits, and its size. */
export function fingerprint(root: string): {hash: string; bytes: number} {
  const hash = createHash('sha256')
  const feed = createFileFeeder()
  let bytes = 0
  // Names go to the file system as bytes, since one that is not UTF-8 cannot be found again from its text.
  const visit = (folder: string, location: Buffer): void => {
    const entries = fs.readdirSync(location, 'buffer').map((raw) => ({raw, name: raw.toString()}))
    for (const {raw, name} of sortedBy(entries, (entry) => entry.name)) {
      const relative = `${folder}/${name}`
      const absolute = Buffer.concat([location, SEPARATOR, raw])
      const stats = fs.lstatSync(absolute)
      if (stats.isFile()) {
        bytes += stats.size
        feed(hash.update(`${relative}\0file ${stats.size} ${stats.mode & 0o100}\0`), absolute)
      } else {
        hash.update(`${relative}\0${stats.isSymbolicLink() ? `link ${fs.readlinkSync(absolute)}` : 'folder'}\0`)
        if (stats.isDirectory()) visit(relative, absolute)
      }
    }
  }
  visit('', Buffer.from(root))
  return {hash: hash.digest('hex'), bytes}
}
