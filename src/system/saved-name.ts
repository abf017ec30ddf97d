import fs from 'node:fs'
import path from 'node:path'
import type {ErrorFactory} from './errors.js'

/** Whether `found` is `name` in any letter case, perhaps with the second ending that an editor adds and Explorer hides. */
export function isSavedAs(found: string, name: string): boolean {
  const plain = (it: string): string => it.toLowerCase().replaceAll('.yml', '.yaml')
  return ['', '.txt', path.extname(name)].some((ending) => plain(found) === plain(name + ending))
}

/**
 * What the file `name` is really called in `folder`; undefined if it is not there.
 * The folder is listed even where the file system ignores case, since callers compare the answer with other names.
 */
export function findSavedName(folder: string, name: string, makeError: ErrorFactory): string | undefined {
  let entries: fs.Dirent[]
  try {
    entries = fs.readdirSync(folder, {withFileTypes: true})
  } catch {
    return fs.existsSync(path.join(folder, name)) ? name : undefined
  }
  if (entries.some((entry) => entry.name === name)) return name
  const found = entries.flatMap((entry) => (isSavedAs(entry.name, name) && !entry.isDirectory() ? entry.name : []))
  if (found.length < 2) return found[0]
  throw makeError({
    code: 'ambiguous-file',
    message: `There is no ${name} in ${folder}, and ${found.sort().join(' and ')} could each be meant.`,
    fix: `Rename one of them to ${name}.`,
  })
}
