import path from 'node:path'
import type {Context, Services} from '../../../pipeline/contract.js'
import type {Document} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {failure} from '../../../system/errors.js'
import {statOf} from '../../../system/paths.js'
import {withoutEmptyFolderNames} from '../../../template/empty-names.js'
import {checkQuestions} from '../../../template/inspect.js'
import type {Answers, Question, Template, TemplateFile, Variables} from '../../../template/model.js'
import {runCommands} from '../../post/commands.js'
import {selectFiles, unwantedPaths} from './files.js'
import {locate, metadataOf, readManifest} from './manifest.js'
import {answerTexts, createReplacer, nameReplacementsOf, type Replacer, replacementsOf} from './placeholders.js'
import {SCAFFOLD, type Scaffold, type Variable} from './schema.js'
import {describeStep, invocationOf, readSteps, type Step} from './steps.js'
import {readTests} from './validation.js'

/** Variables that stand for the project's name, the likeliest first, without case and punctuation. */
const NAME_VARIABLES = [
  'projectname',
  'appname',
  'applicationname',
  'cratename',
  'artifactid',
  'servicename',
  'libraryname',
  'packagename',
  'modulename',
  'name',
]

function questionOf(variable: Variable, index: number, document: Document): Question {
  const {name, prompt, varType, sensitive, validationRegex = variable.validation_regex} = variable
  const common = {
    name,
    prompt: prompt?.replace(/:\s*$/, '') || name,
    locate: () => locate(document, 'variables', index),
  }
  if (varType === 'boolean') return {...common, type: 'boolean', default: variable.default?.toLowerCase() === 'true'}
  // Spawnpoint has no default and no pattern for a password.
  if (sensitive) return {...common, type: 'secret'}
  return {...common, type: 'string', default: variable.default, pattern: validationRegex}
}

function nameQuestionOf(questions: Question[]): string | undefined {
  const texts = questions.filter(({type}) => type === 'string').map(({name}) => name)
  const plain = (name: string): string => name.replaceAll(/[-_ ]/g, '').toLowerCase()
  return NAME_VARIABLES.map((wanted) => texts.find((name) => plain(name) === wanted)).find(Boolean)
}

function warnOfHugeFiles(files: TemplateFile[], {limits, log}: Services): void {
  for (const {source, verbatim, origin} of files) {
    if (source && !verbatim && (statOf(source)?.size ?? 0) > limits.rendered_file_bytes)
      log.warn(`${origin} passes the limit "rendered_file_bytes", so no placeholder in it is replaced.`)
  }
}

const describeEarly = (step: Step): string => `${describeStep(step)} (from the current folder, outside the project)`

export async function readTemplate(root: string, services: Context<'validate'>): Promise<Template> {
  const {limits, options} = services
  const document = await readManifest(root, limits)
  const problems = checkSchema(SCAFFOLD, document.data, document)
  const known = {format: 'spawnpoint', root, metadata: metadataOf(document, path.basename(root))}
  if (problems.length > 0) return {...known, questions: [], problems}

  const scaffold = document.data as Scaffold
  const questions = scaffold.variables.flatMap((it, index) =>
    it.prompt === undefined ? [] : [questionOf(it, index, document)],
  )
  const before = readSteps(document, ['preGenerate'], scaffold.preGenerate)
  const after = readSteps(document, ['postGenerate'], scaffold.postGenerate)

  const replacers = new WeakMap<Variables, {contents: Replacer; names: Replacer}>()
  const replacersFor = (variables: Variables): {contents: Replacer; names: Replacer} => {
    const found = replacers.get(variables) ?? {
      contents: createReplacer(replacementsOf(scaffold, answerTexts(variables)), limits),
      names: createReplacer(nameReplacementsOf(scaffold, answerTexts(variables)), limits),
    }
    replacers.set(variables, found)
    return found
  }

  return {
    ...known,
    questions,
    nameQuestion: nameQuestionOf(questions),
    files(variables) {
      const unwanted = unwantedPaths(scaffold, replacementsOf(scaffold, answerTexts(variables)))
      const files = selectFiles(root, scaffold, unwanted, limits)
      warnOfHugeFiles(files, services)
      return files.map((file) =>
        withoutEmptyFolderNames(file, (name) => replacersFor(variables).names(name, file.origin)),
      )
    },
    engine: {
      render: (text, variables, origin) => replacersFor(variables).contents(text, origin),
      renderName: (name, variables, origin) => replacersFor(variables).names(name, origin),
    },
    scripts: {
      // Here, so that a template that does not render runs nothing.
      async afterRender(plan, variables) {
        if (
          before.length === 0 ||
          !(await services.consent([...before.map(describeEarly), ...after.map(describeStep)]))
        )
          return plan
        const commands = before.map((step) => invocationOf(step, answerTexts(variables)))
        await runCommands(commands, options.cwd, {...services, error: failure})
        return plan
      },
    },
    commands: [
      // Listed for `info` to show. They have run by the time that commands do.
      ...before.map((step) => ({source: describeEarly(step), evaluate: () => undefined})),
      ...after.map((step) => ({
        source: describeStep(step),
        evaluate: (answers: Answers) => invocationOf(step, answerTexts(answers)),
      })),
    ],
    tests: readTests(document),
    problems: checkQuestions(questions, limits),
    inspect: async () => (await import('./inspect.js')).inspectScaffold(root, document, scaffold, limits),
  }
}
