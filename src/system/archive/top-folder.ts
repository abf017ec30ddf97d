import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'

/** Names that no one gives to a template as a whole: `src`, `.github`, `{{name}}`. */
const PART_OF_A_TEMPLATE = /^src$|^\.|\{[{%]/
const MANIFEST = /^(x402\.toml|cargo-generate\.toml|cookiecutter\.json|copier\.ya?ml)(\.txt)?$/i

/** The one folder that wraps all else, if there is one. `strays` are top-level names that are not on disk yet. */
export function findTopFolder(root: string, strays: readonly string[]): string | undefined {
  const [only, ...others] = fs.readdirSync(root, {withFileTypes: true})
  if (!only?.isDirectory() || others.length > 0 || strays.length > 0) return undefined
  const isWrapper =
    !PART_OF_A_TEMPLATE.test(only.name) || fs.readdirSync(path.join(root, only.name)).some((it) => MANIFEST.test(it))
  return isWrapper ? only.name : undefined
}

/** Moves what is in `top` up into `root`. */
export function hoist(root: string, top: string): void {
  // It may hold something of its own name.
  const aside = path.join(root, randomUUID())
  fs.renameSync(path.join(root, top), aside)
  for (const name of fs.readdirSync(aside)) fs.renameSync(path.join(aside, name), path.join(root, name))
  fs.rmdirSync(aside)
}
