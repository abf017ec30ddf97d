import type {InspectableEngine} from '../../../engines/inspectable.js'
import {isTable} from '../../../system/documents/document.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {inspectTemplate, type Use} from '../../../template/inspect.js'
import type {Question, Value} from '../../../template/model.js'
import {listFiles, type Place, renderedPart} from './files.js'
import type {Hook} from './hooks.js'
import {isPrivate, MANIFEST, type Manifest} from './manifest.js'

interface Parts {
  place: Place
  top: string
  manifest: Manifest
  engine: InspectableEngine
  hooks: Hook[]
  questions: Question[]
  /** The keys that are no questions. */
  known: string[]
  /** All keys, in the order in which they are settled. */
  order: string[]
}

function textsIn(value: Value | undefined): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn)
  if (isTable(value)) return Object.entries(value).flat().flatMap(textsIn)
  return typeof value === 'string' ? [value] : []
}

function inspectDefaults({manifest, engine, order}: Parts): {uses: Use[]; problems: Problem[]} {
  const [uses, problems]: [Use[], Problem[]] = [[], []]
  for (const [position, key] of order.entries()) {
    for (const text of isPrivate(key) ? [] : textsIn(manifest.sources.get(key))) {
      const found = engine.inspect(text, MANIFEST)
      problems.push(...found.problems.map((problem) => ({...problem, ...manifest.locate(key)})))
      uses.push(...found.uses.map((use) => ({...use, ...manifest.locate(key)})))
      for (const {name} of found.uses.filter((use) => !use.optional && order.indexOf(use.name) >= position)) {
        problems.push({
          severity: 'error',
          code: 'unknown-variable',
          message: `${key} uses ${name}, which is not settled until later.`,
          fix: `Move ${name} above ${key}. A dictionary is settled after all other keys, wherever it stands.`,
          ...manifest.locate(key),
        })
      }
    }
  }
  return {uses, problems}
}

export function inspectCookiecutter(parts: Parts, limits: Limits): Problem[] {
  const {place, top, manifest, engine, hooks, questions, known} = parts
  const defaults = inspectDefaults(parts)
  const files = [
    {path: top, origin: top, directory: true},
    ...listFiles(place, top, manifest, limits).map((file) => ({...file, path: renderedPart(file)})),
    ...hooks.filter(({moment}) => moment !== 'pre_prompt'),
  ]
  const problems = inspectTemplate({
    engine,
    files,
    questions,
    knownVariables: [...known, 'cookiecutter', '_cookiecutter'],
    extraUses: defaults.uses,
    // A hook may add keys before the files are rendered.
    unknownVariableSeverity: hooks.some(({moment}) => moment !== 'post_gen_project') ? 'warning' : 'error',
    limits,
  })
  return [...defaults.problems, ...problems]
}
