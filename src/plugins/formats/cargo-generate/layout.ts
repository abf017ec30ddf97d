import fs from 'node:fs'
import path from 'node:path'
import {resolveInside, statOf} from '../../../system/paths.js'
import {readingTemplate} from '../../../template/walk.js'
import {manifestName} from '../marker.js'

export const MANIFEST = 'cargo-generate.toml'
export const LIQUID_ENDING = '.liquid'

const CACHE_SIGNATURE = 'Signature: 8a477f597d28d172789f06886806bc55'

export function withoutLiquidEnding(file: string): string {
  return file.replace(/(?<=[^/])\.liquid$/, '')
}

/** The file that stands for `name` in `folder`: its `.liquid` twin, if it has one. It may not lead out of `boundary`. */
export function findFile(boundary: string, folder: string, name: string): string | undefined {
  return [name + LIQUID_ENDING, name]
    .map((candidate) => path.join(folder, candidate))
    .find((file) => statOf(file)?.isFile() && resolveInside(boundary, path.relative(boundary, file)))
}

/** Like `findFile`, for the manifest and `.genignore`, which may have been saved under a name slightly off. */
export function findSettingsFile(boundary: string, folder: string, name: string): string | undefined {
  return findFile(boundary, folder, manifestName(folder, name))
}

/** Whether a build tool has marked the folder as its cache, as Cargo marks `target`. */
export function isCacheFolder(folder: string): boolean {
  const tag = path.join(folder, 'CACHEDIR.TAG')
  if (!statOf(tag)?.isFile() || fs.lstatSync(tag).isSymbolicLink()) return false
  return readingTemplate(`${path.basename(folder)}/CACHEDIR.TAG`, () => {
    const start = Buffer.alloc(CACHE_SIGNATURE.length)
    const descriptor = fs.openSync(tag, 'r')
    try {
      fs.readSync(descriptor, start)
    } finally {
      fs.closeSync(descriptor)
    }
    return start.toString('latin1') === CACHE_SIGNATURE
  })
}

/** Sorts as a walk through sorted folders meets the paths. */
export const walkingOrder = (file: string): string => file.replaceAll('/', '\0')
