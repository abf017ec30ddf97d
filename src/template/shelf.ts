import path from 'node:path'
import {namesIn} from '../system/cache/files.js'
import {isFolder} from '../system/paths.js'

/** The names of the templates in a folder of them. */
export function templateFoldersIn(shelf: string): string[] {
  return namesIn(shelf).filter((name) => !name.startsWith('.') && isFolder(path.join(shelf, name)))
}
