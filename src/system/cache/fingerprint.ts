import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {createFileFeeder} from '../file-hash.js'

/** One hash of a folder's names, contents, links and executable bits, and its size. */
export function fingerprint(root: string): {hash: string; bytes: number} {
  const hash = createHash('sha256')
  const feed = createFileFeeder()
  let bytes = 0
  const visit = (folder: string): void => {
    for (const name of fs.readdirSync(path.join(root, folder)).sort()) {
      const relative = `${folder}/${name}`
      const absolute = path.join(root, relative)
      const stats = fs.lstatSync(absolute)
      if (stats.isFile()) {
        bytes += stats.size
        feed(hash.update(`${relative}\0file ${stats.size} ${stats.mode & 0o100}\0`), absolute)
      } else {
        hash.update(`${relative}\0${stats.isSymbolicLink() ? `link ${fs.readlinkSync(absolute)}` : 'folder'}\0`)
        if (stats.isDirectory()) visit(relative)
      }
    }
  }
  visit('')
  return {hash: hash.digest('hex'), bytes}
}
