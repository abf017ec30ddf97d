import type {Services} from '../../pipeline/contract.js'
import {namesIn} from '../../system/cache/files.js'
import {templateError} from '../../system/errors.js'
import {findSavedName, isSavedAs} from '../../system/saved-name.js'

/** The files whose name alone settles a template's format. */
const MARKERS = ['x402.toml', 'cookiecutter.json', 'petridish.toml', 'scaffold.yaml', 'cargo-generate.toml']

/** Whether `folder` is to be read as `format`: because `--format` says so or, without that, because it holds `marker`. */
export function isMarkedAs(format: string, folder: string, marker: string, {options}: Services): boolean {
  if (options.format) return options.format === format
  // By name, so that a manifest that is a broken link is reported and not taken for another format's file.
  const names = namesIn(folder)
  if (names.includes(marker)) return true
  // Beside another format's exact marker, a near miss is just a file.
  return !MARKERS.some((other) => names.includes(other)) && names.some((name) => isSavedAs(name, marker))
}

/** The name under which `folder` has the manifest `name`; that name itself if it has none. */
export function manifestName(folder: string, name: string): string {
  return findSavedName(folder, name, templateError) ?? name
}
