import path from 'node:path'
import {createTera} from '../../../engines/tera/index.js'
import type {Services} from '../../../pipeline/contract.js'
import {namesIn} from '../../../system/cache/files.js'
import {type KeyPath, readDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {type Location, type Problem, templateError} from '../../../system/errors.js'
import {isFolder, resolveInside} from '../../../system/paths.js'
import {withoutEmptyFolderNames} from '../../../template/empty-names.js'
import {checkQuestions, inspectTemplate} from '../../../template/inspect.js'
import type {Question, Template, TemplateFile, Variables} from '../../../template/model.js'
import {walkTemplate} from '../../../template/walk.js'
import {questionOf, renderSetting, variablesOf} from './prompts.js'
import {type Manifest, MANIFEST_SCHEMA} from './schema.js'

function missingEntry(root: string, entry: string, at: Location): Problem {
  const similar = namesIn(root).find((name) => name !== entry && name.startsWith('{{'))
  return {
    severity: 'error',
    code: 'missing-entry-folder',
    message: `The template has no folder named "${entry}", spaces included.`,
    fix: similar ? `Rename "${similar}", or change project_var_name.` : "Put the project's files into that folder.",
    ...at,
  }
}

export async function readTemplate(root: string, file: string, {limits, options, log}: Services): Promise<Template> {
  const reading = {file, syntax: 'toml', limits, makeError: templateError} as const
  const document = await readDocument(resolveInside(root, file) ?? path.join(root, file), reading)
  const locate = (...at: KeyPath): Location => ({file, line: document.lineOf(at)})
  // petridish ignores keys that it does not know.
  const problems = checkSchema(MANIFEST_SCHEMA, document.data, document, {unknownKeys: 'warning'})
  const known = {format: 'petridish', root, metadata: {name: path.basename(root)}, questions: [], problems}
  if (problems.some(({severity}) => severity === 'error')) return known

  const {petridish: settings = {}, prompts = []} = document.data as Manifest
  const {project_var_name: nameQuestion = 'project_name', exclude_render_paths: unrendered = []} = settings
  const entry = `{{ ${nameQuestion} }}`
  const entryFolder = resolveInside(root, entry)
  const hasEntry = entryFolder !== undefined && isFolder(entryFolder)
  if (!hasEntry) problems.push(missingEntry(root, entry, locate('petridish', 'project_var_name')))

  const engine = createTera({root, limits, clock: options.clock, seed: options.seed, warn: log.warn})
  const forName: Question = {name: nameQuestion, type: 'string', prompt: settings.project_prompt ?? 'project name?'}
  const questions = [
    forName,
    ...prompts.map((it, index) => questionOf(it, engine, (key) => locate('prompts', index, key))),
  ]
  // petridish runs with such a default, so it must not stop us.
  for (const it of checkQuestions(questions, limits))
    problems.push(it.code === 'invalid-default' ? {...it, severity: 'warning'} : it)

  const walk = (): TemplateFile[] =>
    hasEntry
      ? walkTemplate(entryFolder, limits, undefined, {dropsClutter: true}).map((it) => ({
          ...it,
          origin: `${entry}/${it.origin}`,
        }))
      : []
  const unrenderedAt = (index: number): Location => locate('petridish', 'exclude_render_paths', index)

  const files = (variables: Variables): TemplateFile[] => {
    const copied = new Set(unrendered.map((it, index) => renderSetting(engine, it, variables, unrenderedAt(index))))
    return walk().map((it) => {
      const render = (text: string): string => engine.render(text, variables, it.origin)
      return {...withoutEmptyFolderNames(it, render), verbatim: copied.size > 0 && copied.has(render(it.path))}
    })
  }

  const inspect = (): Problem[] => {
    const texts = [
      ...unrendered.map((text, index) => ({text, at: unrenderedAt(index)})),
      ...questions.flatMap((it) => (it.computedDefault ? [{text: it.computedDefault.source, at: it.locate?.()}] : [])),
    ].map(({text, at}) => ({...engine.inspect(text, file), at}))
    // A listed path may be spelt with an answer where the file's name has a tag, or the other way round.
    const defaults = Object.fromEntries(questions.map((it) => [it.name, it.default ?? it.name]))
    const spellings = (text: string): string[] => {
      try {
        return [text, engine.render(text, defaults, file)]
      } catch {
        return [text]
      }
    }
    const copied = new Set(unrendered.flatMap(spellings))
    const found = inspectTemplate({
      engine,
      files: walk().map((it) => ({...it, verbatim: spellings(it.path).some((path) => copied.has(path))})),
      questions,
      knownVariables: [],
      extraUses: [nameQuestion, ...texts.flatMap(({uses, at}) => uses.map((use) => ({...use, ...at})))],
      unknownVariableSeverity: 'error',
      limits,
    })
    return [...texts.flatMap(({problems, at}) => problems.map((it) => ({...it, ...at}))), ...found]
  }

  return {
    ...known,
    metadata: {...known.metadata, description: settings.short_description},
    introduction: settings.long_description ?? settings.short_description,
    questions,
    nameQuestion,
    folder: {source: entry, evaluate: (answers) => answers[nameQuestion] as string},
    variables: (answers) => variablesOf(prompts, answers),
    files,
    engine,
    inspect,
  }
}
