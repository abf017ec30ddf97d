import fs from 'node:fs'
import path from 'node:path'
import {createPacer} from '../system/pacer.js'
import {isFolder} from '../system/paths.js'
import type {PlannedFile} from '../template/plan.js'

/** The owner may always read and write: a template can come from a read-only store. */
function permissionsOf({mode = 0o666}: PlannedFile): number {
  return (mode & 0o777) | 0o600
}

function writeLink(destination: string, target: string): void {
  // Only Windows cares whether a link leads to a folder.
  const type = isFolder(path.resolve(path.dirname(destination), target)) ? 'dir' : 'file'
  fs.symlinkSync(target, destination, type)
}

/** Writes `files` under `folder`, which is ours and empty. */
export async function stageFiles(folder: string, files: readonly PlannedFile[], signal: AbortSignal): Promise<void> {
  const pacer = createPacer(signal)
  const made = new Set([folder])
  const makeFolder = (wanted: string): void => {
    if (!made.has(wanted)) fs.mkdirSync(wanted, {recursive: true})
    made.add(wanted)
  }
  // A copy takes its source's mode as it is, so the umask is worked out once from a folder just made.
  const allowed = process.platform === 'win32' ? 0o777 : fs.statSync(folder).mode & 0o777

  for (const file of files) {
    // The plan's paths are normal already, and every system takes forward slashes.
    const destination = `${folder}/${file.path}`
    makeFolder(file.directory ? destination : destination.slice(0, destination.lastIndexOf('/')))
    if (file.contents !== undefined) {
      fs.writeFileSync(destination, file.contents, {encoding: 'utf8', mode: permissionsOf(file), flag: 'wx'})
    } else if (file.source !== undefined) {
      fs.copyFileSync(file.source, destination, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE)
      fs.chmodSync(destination, permissionsOf(file) & allowed)
    }
    if (pacer.isDue()) await pacer.pause()
  }
  // Links come last, so that no file can be written through one.
  for (const {path: name, link, contents, source} of files) {
    if (link !== undefined && contents === undefined && source === undefined) writeLink(path.join(folder, name), link)
  }
  await pacer.pause()
}
