import path from 'node:path'
import type {Document, KeyPath} from '../../../system/documents/document.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {didYouMean} from '../../../system/nearest.js'
import {renderableText} from '../../../template/file-text.js'
import {problemsOf} from '../../../template/inspect.js'
import {inspectPaths} from '../../../template/portable-paths.js'
import {selectFiles} from './files.js'
import {locate} from './manifest.js'
import {FULL_PACKAGE_NAME, FULL_PACKAGE_NAME_PARTS, markerOf} from './placeholders.js'
import type {Scaffold, Variable} from './schema.js'

/** Finds what spawnpoint passes over in silence: rules that match nothing, and answers that go nowhere. */
export function inspectScaffold(root: string, document: Document, scaffold: Scaffold, limits: Limits): Problem[] {
  const {variables, conditionalPaths = {}, preGenerate = [], postGenerate = []} = scaffold
  const files = selectFiles(root, scaffold, new Set(), limits)
  const names = variables.map(({name}) => name)
  const problems = inspectPaths(files)
  const warn = (at: KeyPath, code: string, message: string, fix: string): void => {
    problems.push({severity: 'warning', code, message, fix, ...locate(document, ...at)})
  }

  const paths = new Set<string>()
  for (const {origin} of files) for (let it = origin; it !== '.'; it = path.posix.dirname(it)) paths.add(it)
  const used = new Set(names.includes(FULL_PACKAGE_NAME) ? FULL_PACKAGE_NAME_PARTS : [])
  for (const [file, {variable}] of Object.entries(conditionalPaths)) {
    const at = ['conditionalPaths', file]
    used.add(variable)
    if (!paths.has(file)) {
      const fix = `${didYouMean(file, paths)}Write the path from the template's folder, with no ./ before and no / after.`
      warn(at, 'unmatched-path', `The template has no ${file}, so this condition does nothing.`, fix)
    }
    if (!names.includes(variable)) {
      const message = `The variable "${variable}" is not defined, so ${file} is always left out.`
      warn(at, 'unknown-variable', message, `${didYouMean(variable, names)}Declare it under variables.`)
    }
  }

  const search = (text: string, signs: (variable: Variable) => string[]): void => {
    for (const it of variables)
      if (!used.has(it.name) && signs(it).some((sign) => text.includes(sign))) used.add(it.name)
  }
  const placeholders = (it: Variable): string[] => [it.placeholderValue, ...Object.values(it.transformations ?? {})]
  for (const {command} of [...preGenerate, ...postGenerate]) search(command, ({name}) => [`{{${name}}}`])
  for (const file of files) {
    if (scaffold.placeholderFilenames) search(file.origin, (it) => [markerOf(scaffold, it.name), ...placeholders(it)])
    problems.push(
      ...problemsOf(() => {
        search(renderableText(file, limits) ?? '', placeholders)
        return []
      }),
    )
  }

  for (const [index, {name, prompt, placeholderValue}] of variables.entries()) {
    const at = ['variables', index]
    if (prompt === undefined && name !== FULL_PACKAGE_NAME) {
      const message = `"${name}" has no prompt, so ${placeholderValue} is not replaced, not even by a default.`
      warn(at, 'unasked-variable', message, 'Give it a prompt, or remove it.')
    } else if (prompt !== undefined && !used.has(name)) {
      const fix = `Put ${placeholderValue} in a file, or remove the variable.`
      warn(at, 'unused-question', `"${name}" is asked for, but nothing uses the answer.`, fix)
    }
  }
  return problems
}
