import fs from 'node:fs'
import path from 'node:path'
import type {Services} from '../../pipeline/contract.js'

/** Whether `folder` is to be read as `format`: because `--format` says so or, without that, because it holds `marker`. */
export function isMarkedAs(format: string, folder: string, marker: string, {options}: Services): boolean {
  if (options.format) return options.format === format
  // lstat, so that a manifest that is a broken link is reported and not taken for another format's file.
  return fs.lstatSync(path.join(folder, marker), {throwIfNoEntry: false}) !== undefined
}
