import path from 'node:path'
import type {InspectableEngine} from '../../../engines/inspectable.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {statOf} from '../../../system/paths.js'
import {lineAt} from '../../../system/text.js'
import {renderableText} from '../../../template/file-text.js'
import {inspectTemplate, problemsOf} from '../../../template/inspect.js'
import type {Expression, TemplateFile} from '../../../template/model.js'
import {mergeRules} from './conditionals.js'
import {ignoredPath, listFiles} from './files.js'
import type {Recipe} from './generation.js'
import {createMatcher, matchingFileOrFolder} from './globs.js'
import {LIQUID_ENDING, withoutLiquidEnding} from './layout.js'
import {HOOK_STAGES, type Manifest} from './manifest.js'
import {FILE_RULE_KEYS} from './schema.js'
import type {Mention, Survey} from './scripts/survey.js'
import {BUILT_INS} from './variables.js'

const FILTER_CALL = /(?:"([^"\n]+)"|'([^'\n]+)')\s*\|\s*rhai\b/g

export interface Subject {
  recipe: Recipe
  manifest?: Manifest
  engine: InspectableEngine
}

function idleRules(manifest: Manifest, root: string, files: TemplateFile[], limits: Limits): Problem[] {
  const matchesSomething = (key: string, rule: string): boolean => {
    if (key === 'ignore') {
      const named = path.join(root, ignoredPath(rule))
      const stats = statOf(named + LIQUID_ENDING) ?? statOf(named)
      return stats !== undefined && (stats.isDirectory() || withoutLiquidEnding(rule) === rule)
    }
    const matches = matchingFileOrFolder(createMatcher([rule.replace(/^!/, '')], limits))
    return files.some((file) => matches(file.path))
  }
  return FILE_RULE_KEYS.flatMap((key) =>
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

function filterScripts(file: TemplateFile, limits: Limits): Mention[] {
  const found: Mention[] = []
  // A file that cannot be read is reported with the other files' faults.
  problemsOf(() => {
    const text = renderableText(file, limits) ?? ''
    for (const call of text.includes('rhai') ? text.matchAll(FILTER_CALL) : [])
      found.push({text: call[1] ?? call[2] ?? '', at: {file: file.origin, line: lineAt(text, call.index)}})
    return []
  })
  return found
}

async function survey(
  {recipe, manifest}: Omit<Subject, 'engine'>,
  files: TemplateFile[],
  limits: Limits,
): Promise<Survey> {
  const hooks = HOOK_STAGES.flatMap((stage) => recipe.hooks[stage]).map((it) => ({text: it.script, at: it.locate()}))
  const scripts = [...hooks, ...files.flatMap((file) => filterScripts(file, limits))]
  const conditions = recipe.blocks.map(({condition: text}) => ({text, at: manifest?.locate('conditional', text) ?? {}}))
  if (scripts.length + conditions.length === 0) return {problems: [], commands: [], sets: [], words: []}
  return (await import('./scripts/survey.js')).surveyRhai(recipe.place.root, scripts, conditions, limits)
}

/** The files for any answers: every block's `include` and `exclude` counts, and no block's `ignore`. Hooks are not rendered. */
function possibleFiles({place, settings, blocks, hooks}: Recipe, limits: Limits): TemplateFile[] {
  const hookFiles = new Set(HOOK_STAGES.flatMap((stage) => hooks[stage].map(({script}) => ignoredPath(script))))
  const files = listFiles(place, {...mergeRules(settings, blocks), ignore: settings.ignore}, limits)
  return files.map((file) => (hookFiles.has(file.path) ? {...file, verbatim: true} : file))
}

/** The commands in the scripts, for `info`. They run while the project is made, so none applies after it. */
export async function scriptCommands(recipe: Recipe, limits: Limits): Promise<Expression<undefined>[]> {
  const {commands} = await survey({recipe}, possibleFiles(recipe, limits), limits)
  return commands.map((source) => ({source, evaluate: () => undefined}))
}

export async function inspectCargoTemplate(subject: Subject, limits: Limits): Promise<Problem[]> {
  const {recipe, manifest, engine} = subject
  const files = possibleFiles(recipe, limits)
  const {problems, sets, words} = await survey(subject, files, limits)
  const found = inspectTemplate({
    engine,
    files,
    questions: [recipe, ...recipe.blocks].flatMap(({questions}) => questions),
    knownVariables: [...BUILT_INS, ...Object.keys(manifest?.table('placeholders') ?? {}), ...sets],
    extraUses: words,
    unknownVariableSeverity: 'warning',
    limits,
  })
  return [...found, ...problems, ...(manifest ? idleRules(manifest, recipe.place.root, files, limits) : [])]
}
