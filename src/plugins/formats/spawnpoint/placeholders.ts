import {kebabCase, lowerCamelCase, pascalCase, shoutySnakeCase, snakeCase} from '../../../engines/case.js'
import {limitError, type Limits} from '../../../system/limits.js'
import type {Variables} from '../../../template/model.js'
import type {Scaffold, Transformation} from './schema.js'

/** Spawnpoint works this variable out by its name alone. */
export const FULL_PACKAGE_NAME = 'fullPackageName'
export const FULL_PACKAGE_NAME_PARTS = ['projectName', 'useOrgScope', 'orgScope']

const TRANSFORMS: Record<Transformation, (text: string) => string> = {
  pascalCase,
  camelCase: lowerCamelCase,
  snakeCase,
  kebabCase,
  shoutySnakeCase,
  packageName: (text) => text.replaceAll(/[^a-zA-Z\d]/g, '').toLowerCase(),
}

export type Replacer = (text: string, origin: string) => string

/** To spawnpoint, every answer is text. */
export function answerTexts(variables: Variables): Map<string, string> {
  return new Map(
    Object.entries(variables).map(([name, it]) => [name, typeof it === 'string' ? it : JSON.stringify(it)]),
  )
}

function fullPackageName(answers: Map<string, string>): string {
  const [name = '', isScoped, scope] = FULL_PACKAGE_NAME_PARTS.map((part) => answers.get(part))
  const kebab = kebabCase(name)
  return isScoped === 'true' && scope && kebab ? `${scope}/${kebab}` : kebab
}

/** What each placeholder becomes. */
export function replacementsOf({variables}: Scaffold, answers: Map<string, string>): Map<string, string> {
  const replacements = new Map<string, string>()
  for (const {name, placeholderValue, transformations = {}} of variables) {
    const answer = answers.get(name)
    if (answer === undefined) continue
    replacements.set(placeholderValue, answer)
    for (const [kind, placeholder] of Object.entries(transformations))
      replacements.set(placeholder, TRANSFORMS[kind as Transformation](answer))
  }
  const derived = variables.find(({name}) => name === FULL_PACKAGE_NAME)
  return derived ? replacements.set(derived.placeholderValue, fullPackageName(answers)) : replacements
}

/** How a variable is named in a file's name. */
export function markerOf(
  {placeholderFilenames: {prefix = '__VAR_', suffix = '__'} = {}}: Scaffold,
  name: string,
): string {
  return prefix + name + suffix
}

export function nameReplacementsOf(scaffold: Scaffold, answers: Map<string, string>): Map<string, string> {
  if (!scaffold.placeholderFilenames) return new Map()
  const replacements = replacementsOf(scaffold, answers)
  for (const {name} of scaffold.variables) {
    const answer = answers.get(name)
    if (answer !== undefined) replacements.set(markerOf(scaffold, name), answer)
  }
  return replacements
}

/** Replaces in one pass, the longest placeholder first, so that an answer is never searched for placeholders. */
export function createReplacer(replacements: Map<string, string>, limits: Limits): Replacer {
  if (replacements.size === 0) return (text) => text
  const longestFirst = [...replacements.keys()].sort((a, b) => b.length - a.length)
  const anyOf = new RegExp(longestFirst.map((it) => it.replaceAll(/[^\w\s]/g, '\\$&')).join('|'), 'g')
  return (text, file) => {
    let [output, done, count] = ['', 0, 0]
    for (const {0: found, index} of text.matchAll(anyOf)) {
      output += text.slice(done, index) + (replacements.get(found) ?? found)
      done = index + found.length
      if (++count > limits.steps) throw limitError(limits, 'steps', `Rendering ${file}`, {file})
      if (output.length > limits.rendered_file_bytes)
        throw limitError(limits, 'rendered_file_bytes', `Rendering ${file}`, {file})
    }
    return output + text.slice(done)
  }
}
