import fs from 'node:fs'
import path from 'node:path'
import {parseAllDocuments} from 'yaml'
import {parseDocument} from '../../system/documents/document.js'
import {withoutComments} from '../../system/documents/mend.js'
import {decodeText, STRAY, unknownEncoding} from '../../system/encoding.js'
import {isX402Error, type Problem, templateError} from '../../system/errors.js'
import type {Limits} from '../../system/limits.js'
import {lineAt} from '../../system/text.js'
import type {PlannedFile} from '../../template/plan.js'

/** JSON files whose own tools allow comments and a final comma. */
const COMMENTED_JSON =
  /(^|\/)([tj]sconfig[^/]*|\.?devcontainer|\.eslintrc|tslint|deno|biome|turbo|typedoc|\.babelrc|appsettings[^/]*|launchSettings)\.json$|(^|\/)\.(vscode|zed)\/[^/]+\.json$|\.jsonc$/

async function parse(file: string, bytes: Buffer, limits: Limits): Promise<void> {
  const {text, hasStrays} = decodeText(bytes)
  if (hasStrays) throw unknownEncoding(file, lineAt(text, text.indexOf(STRAY)), templateError)
  if (/\.ya?ml$/i.test(file)) {
    const [error] = parseAllDocuments(text, {prettyErrors: false}).flatMap((document) => document.errors)
    if (!error) return
    const message = `${file} is not valid YAML: ${error.message}`
    throw templateError({code: 'invalid-yaml', message, fix: '', line: lineAt(text, error.pos[0])})
  }
  const syntax = /\.toml$/i.test(file) ? 'toml' : 'json'
  const strict = COMMENTED_JSON.test(file) ? Buffer.from(withoutComments(text)) : bytes
  await parseDocument(strict, {file, syntax, limits, makeError: templateError, isStrict: true})
}

/** The project's JSON, TOML and YAML files that do not parse. Each problem points at the template's own file. */
export async function findUnparsable(
  project: string,
  files: readonly PlannedFile[],
  limits: Limits,
): Promise<Problem[]> {
  const problems: Problem[] = []
  for (const {path: name, origin = name} of files.filter((file) => /\.(jsonc?|toml|ya?ml)$/i.test(file.path))) {
    const stats = fs.lstatSync(path.join(project, name), {throwIfNoEntry: false})
    // A command of the template may have removed it.
    if (!stats?.isFile() || stats.size > limits.rendered_file_bytes) continue
    try {
      await parse(name, fs.readFileSync(path.join(project, name)), limits)
    } catch (error) {
      if (!isX402Error(error)) throw error
      const fix = `Mend what ${origin} gives on line ${error.line ?? 1} of the project's file, or exempt the file.`
      problems.push({severity: 'error', code: error.code, message: error.message, fix, file: origin, line: error.line})
    }
  }
  return problems
}
