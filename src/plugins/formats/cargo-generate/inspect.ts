import path from 'node:path'
import type {InspectableEngine} from '../../../engines/inspectable.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {statOf} from '../../../system/paths.js'
import {inspectTemplate} from '../../../template/inspect.js'
import type {Question, TemplateFile} from '../../../template/model.js'
import {ignoredPath, listFiles, type Place} from './files.js'
import {createMatcher, matchesFileOrFolder} from './globs.js'
import {LIQUID_ENDING, withoutLiquidEnding} from './layout.js'
import type {Manifest} from './manifest.js'
import {BUILT_INS} from './variables.js'

export interface Subject {
  place: Place
  manifest?: Manifest
  questions: Question[]
  engine: InspectableEngine
}

function idleRules(manifest: Manifest, root: string, files: TemplateFile[], limits: Limits): Problem[] {
  const matchesSomething = (key: string, rule: string): boolean => {
    if (key === 'ignore') {
      const named = path.join(root, ignoredPath(rule))
      const stats = statOf(named + LIQUID_ENDING) ?? statOf(named)
      return stats !== undefined && (stats.isDirectory() || withoutLiquidEnding(rule) === rule)
    }
    const matcher = createMatcher([rule.replace(/^!/, '')], limits)
    return files.some((file) => matchesFileOrFolder(matcher, file.path))
  }
  return (['include', 'exclude', 'ignore'] as const).flatMap((key) =>
    (manifest.settings[key] ?? []).flatMap((rule, index): Problem[] => {
      if (matchesSomething(key, rule)) return []
      const how = key === 'ignore' ? 'Give a literal path (patterns belong in .genignore)' : 'Correct the pattern'
      return [
        {
          severity: 'warning',
          code: 'unmatched-glob',
          message: `"${rule}" in template.${key} matches no file.`,
          fix: `${how}, naming files without their .liquid ending, or remove it.`,
          ...manifest.locate('template', key, index),
        },
      ]
    }),
  )
}

export function inspectCargoTemplate({place, manifest, questions, engine}: Subject, limits: Limits): Problem[] {
  const files = listFiles(place, manifest?.settings ?? {}, limits)
  const knownVariables = [...BUILT_INS, ...Object.keys(manifest?.table('placeholders') ?? {})]
  const found = inspectTemplate({
    engine,
    files,
    questions,
    knownVariables,
    unknownVariableSeverity: 'warning',
    limits,
  })
  return manifest ? [...found, ...idleRules(manifest, place.root, files, limits)] : found
}
