import fs from 'node:fs'
import path from 'node:path'
import type {Services, ValidateInput} from '../../pipeline/contract.js'
import {sourceError} from '../../system/errors.js'
import type {Limits} from '../../system/limits.js'

const TEMPLATE_FILE = /^cargo-generate\.toml|\.(liquid|hbs)$/i
const PLACEHOLDER = /\{\{-?\s*(project[-_]name|crate_name|authors|username)\b/

function showsTemplate(folder: string, name: string, limits: Limits): boolean {
  const file = path.join(folder, name)
  if (TEMPLATE_FILE.test(name) || PLACEHOLDER.test(name)) return true
  const stats = fs.lstatSync(file)
  if (name.startsWith('.') || !stats.isFile() || stats.size > limits.manifest_bytes) return false
  try {
    return PLACEHOLDER.test(fs.readFileSync(file, 'utf8'))
  } catch {
    return false
  }
}

/** For formats that take any folder for a template: an edited record could have `update` copy `~/.ssh` into the project. */
export function refusePlainFolder({path: folder, commit, digest}: ValidateInput, {options, limits}: Services): void {
  if (!options.isRecorded || (commit ?? digest)) return
  if (fs.readdirSync(folder).some((name) => showsTemplate(folder, name, limits))) return
  throw sourceError({
    code: 'record-folder-unconfirmed',
    message: `The record names ${folder}, which has no manifest or placeholder at its top to show that it is a template.`,
    fix: 'If the project was made from it, name it yourself with --template.',
  })
}
