import fs from 'node:fs'
import path from 'node:path'
import type {PostInput, Services} from '../../../pipeline/contract.js'
import {errnoOf, isX402Error, messageOf} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {runInstalled} from '../../../system/programs.js'
import {cargoManifestsFrom, readCargoManifest, valueAt} from './cargo-manifests.js'

/** The edition of the crate that holds `folder`; undefined outside any crate. */
async function editionOf(folder: string, limits: Limits): Promise<string | undefined> {
  let isInherited = false
  for (const file of cargoManifestsFrom(folder)) {
    const manifest = await readCargoManifest(file, limits).catch(() => undefined)
    if (!manifest) continue
    if (!isInherited && valueAt(manifest, 'package')) {
      const own = valueAt(manifest, 'package', 'edition') ?? '2015'
      if (typeof own === 'string') return own
      isInherited = true
    }
    const shared = valueAt(manifest, 'workspace', 'package', 'edition')
    if (typeof shared === 'string') return shared
  }
  return undefined
}

/** Formats the Rust files that this run wrote, and no others. A failure costs a warning. */
export async function formatRustFiles({path: project, files}: PostInput, services: Services): Promise<void> {
  const {limits, log, signal} = services
  const byFolder = new Map<string, string[]>()
  for (const file of files.filter((it) => it.endsWith('.rs')).map((it) => path.join(project, it))) {
    if (!fs.lstatSync(file, {throwIfNoEntry: false})?.isFile()) continue
    byFolder.set(path.dirname(file), [...(byFolder.get(path.dirname(file)) ?? []), file])
  }
  // Not in the project, whose rust-toolchain.toml could have rustup start a program of the template's.
  const cwd = services.temporaryFolder()
  try {
    for (const [folder, sources] of byFolder) {
      const edition = await editionOf(folder, limits)
      if (edition === undefined) continue
      const argv = ['rustfmt', `--edition=${edition}`, '--config', 'skip_children=true', ...sources]
      const {exitCode, stderr} = await runInstalled(argv, {cwd, signal})
      if (exitCode !== 0) log.warn(`rustfmt could not format all of ${folder}: ${stderr.trim()}`)
    }
  } catch (error) {
    if (isX402Error(error)) throw error
    const reason = errnoOf(error) === 'ENOENT' ? 'rustfmt is not installed' : messageOf(error)
    log.warn(`The Rust files were not formatted: ${reason}.`)
  }
}
