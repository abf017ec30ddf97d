import fs from 'node:fs'
import path from 'node:path'
import {tokenize} from '../../../../engines/rhai/lexer.js'
import {displayRhai} from '../../../../engines/rhai/values.js'
import {decodeText, STRAY, unknownEncoding} from '../../../../system/encoding.js'
import {isX402Error, type Location, templateError, type X402Error} from '../../../../system/errors.js'
import {limitError, type Limits} from '../../../../system/limits.js'
import {resolveInside, toPosix} from '../../../../system/paths.js'
import {readingTemplate} from '../../../../template/walk.js'
import {findFile} from '../layout.js'

export interface Source {
  /** Relative to the template. */
  file: string
  text: string
}

/** Where the first byte that could not be decoded stands outside the comments. */
function lineOfStray(text: string, file: string): number | undefined {
  try {
    return tokenize(text, file).find(({value}) => displayRhai(value).includes(STRAY))?.line
  } catch (error) {
    if (isX402Error(error) && error.message.includes(STRAY)) return error.line
    throw error
  }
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
    const {text, hasStrays} = decodeText(fs.readFileSync(found))
    const line = hasStrays ? lineOfStray(text, file) : undefined
    if (line !== undefined) throw unknownEncoding(file, line, templateError)
    return {file, text}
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
