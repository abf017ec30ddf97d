import type {Hash} from 'node:crypto'
import fs from 'node:fs'

const CHUNK_BYTES = 256 * 1024

/** Returns a function that feeds a file of any size to a hash, through one buffer for all files. */
export function createFileFeeder(): (hash: Hash, file: fs.PathLike) => void {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  return (hash, file) => {
    const descriptor = fs.openSync(file, 'r')
    try {
      for (let read; (read = fs.readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, read))
    } finally {
      fs.closeSync(descriptor)
    }
  }
}
