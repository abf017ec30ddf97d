import fs from 'node:fs'
import path from 'node:path'
import type {TreeEntry} from './checkout.js'

const POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid sha256:[\da-f]{64}\r?\nsize \d+\s*$/
/** Files of other sizes cannot be pointers, and are not opened. */
const POINTER_BYTES = {min: 120, max: 1024}

/** The checked-out files that only stand in for contents kept in Git LFS. */
export function findLfsPointers(
  folder: string,
  entries: readonly Pick<TreeEntry, 'mode' | 'path' | 'size'>[],
): string[] {
  return entries
    .filter(({mode, size}) => mode.startsWith('100') && size >= POINTER_BYTES.min && size <= POINTER_BYTES.max)
    .map((entry) => entry.path)
    .filter((relative) => {
      const file = path.join(folder, relative)
      return fs.lstatSync(file, {throwIfNoEntry: false})?.isFile() && POINTER.test(fs.readFileSync(file, 'utf8'))
    })
}
