import fs from 'node:fs'
import path from 'node:path'
import {type Location, templateError, type X402Error} from '../../../../system/errors.js'
import {limitError, type Limits} from '../../../../system/limits.js'
import {resolveInside, toPosix} from '../../../../system/paths.js'
import {textOf} from '../../../../system/text.js'
import {readingTemplate} from '../../../../template/walk.js'
import {findFile} from '../layout.js'

export interface Source {
  /** Relative to the template. */
  file: string
  text: string
}

/** The script of that name under `root`, if there is one. Throws if the name leads outside. */
export function readSource(root: string, name: string, limits: Limits): Source | undefined {
  const relative = path.relative(root, path.resolve(root, name))
  resolveInside(root, relative)
  const found = findFile(root, root, relative)
  if (!found) return undefined
  const file = toPosix(path.relative(root, found))
  return readingTemplate(file, () => {
    if (fs.statSync(found).size > limits.manifest_bytes)
      throw limitError(limits, 'manifest_bytes', `The size of ${file}`, {file})
    const text = textOf(fs.readFileSync(found))
    if (text === undefined) throw new Error('it is not UTF-8 text')
    return {file, text: text.replace(/^\uFEFF/, '')}
  })
}

/** The file that `import "name"` means: Rhai puts its own ending in place of any other. */
export function moduleFile(name: string): string {
  return `${name.slice(0, name.length - path.posix.extname(name).length)}.rhai`
}

export function missingScript(name: string, at: Location): X402Error {
  return templateError({
    code: 'script-not-found',
    message: `The template has no script ${name}.`,
    fix: "Name it by its path from the template's folder, or remove the entry.",
    ...at,
  })
}
