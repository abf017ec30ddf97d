import type {CopiedTemplate, RemovedTemplate} from '../pipeline/shelve.js'
import {quoteWord} from '../system/shell-words.js'
import {plural} from '../system/text.js'
import {Output} from './output.js'

export function showCopied({path, files}: CopiedTemplate): void {
  const out = new Output(process.stdout)
  out.prose(['green', 'Copied '], `${plural(files.length, 'file')} to ${path}.`)
  out.line(`Edit it, then use it with: x402 create ${quoteWord(path)}`)
}

export function showSaved({name, path, backup}: CopiedTemplate): void {
  const out = new Output(process.stdout)
  out.prose(['green', 'Saved '], ['bold', name], ` in ${path}.`)
  if (backup) out.prose(`The one that it replaced is in ${backup}.`)
  out.line(`Use it with: x402 create ${quoteWord(name)}`)
}

export function showRemoved({name, backup}: RemovedTemplate): void {
  new Output(process.stdout).prose(`Removed ${name}`, backup ? `. Its files are in ${backup}.` : ' from the cache.')
}

export function showStarted({path, files}: CopiedTemplate): void {
  const out = new Output(process.stdout)
  out.prose(['green', 'Started '], `a template of ${plural(files.length, 'file')} in ${path}.`)
  out.prose('Describe it in x402.toml. Then, in that folder, run "x402 validate" and "x402 test".')
}
