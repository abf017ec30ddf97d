import fs from 'node:fs'
import path from 'node:path'

/** The folder of our own package.json, whether this code runs from `src/` or from a chunk in `dist/`. */
export function packageRoot(): string {
  let folder = import.meta.dirname
  while (!fs.existsSync(path.join(folder, 'package.json')) && folder !== path.dirname(folder)) {
    folder = path.dirname(folder)
  }
  return folder
}
