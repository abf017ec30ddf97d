import path from 'node:path'
import {isDeepStrictEqual} from 'node:util'
import {type CookiecutterJinja, createCookiecutterJinja} from '../../../engines/jinja/cookiecutter.js'
import {replaceEndings} from '../../../engines/source.js'
import type {Services} from '../../../pipeline/contract.js'
import {isX402Error, type Problem} from '../../../system/errors.js'
import type {Answers, Invocation, Question, Template, TemplateFile, Value, Variables} from '../../../template/model.js'
import {folderNameFault} from '../../../template/names.js'
import {lineEndingOf} from './contents.js'
import {Context} from './context.js'
import {findTopFolder, listFiles, type Place, placeFiles} from './files.js'
import {markAnswers, refuseAnswersAsCode} from './hook-answers.js'
import {findHooks, type Hook, hookText, runPreGen, stageHook} from './hooks.js'
import type {Manifest, Table} from './manifest.js'
import {findNameQuestion, readQuestion} from './questions.js'

export function createEngine(
  root: string,
  folders: string[],
  manifest: Manifest,
  services: Services,
): CookiecutterJinja {
  const {limits, options} = services
  const settings = manifest.jinjaSettings
  try {
    return createCookiecutterJinja({
      root,
      includeFolders: folders,
      limits,
      clock: options.clock,
      seed: options.seed,
      settings,
    })
  } catch (error) {
    throw isX402Error(error) ? Object.assign(error, manifest.locate('_jinja2_env_vars')) : error
  }
}

function emptyChoices(questions: Question[]): Problem[] {
  return questions
    .filter(({choices}) => choices?.length === 0)
    .map((question) => ({
      severity: 'error',
      code: 'invalid-manifest',
      message: `${question.name} is a list of choices with nothing in it.`,
      fix: `Add a choice. For a list that is no question, name it _${question.name}.`,
      ...question.locate?.(),
    }))
}

/** Reads one template into the neutral model. `spec` is what it knows as `_template`. */
export function readTemplate(place: Place, manifest: Manifest, spec: string, services: Services): Template {
  const {root} = place
  const {limits, log, options} = services
  const top = findTopFolder(root, manifest)
  const engine = createEngine(root, [top, 'templates'], manifest, services)
  const context = new Context(manifest, engine, limits)
  const questions = context.order
    .filter((key) => !key.startsWith('_'))
    .map((key) => readQuestion(key, manifest, context))
  const nameQuestion = findNameQuestion(top, manifest, engine)
  const direct = questions.find(({name}) => top.replaceAll(' ', '') === `{{cookiecutter.${name}}}`)
  if (direct?.type === 'string' && !options.init) direct.rule = (value) => folderNameFault(value as string)
  const extras: Table = {
    _template: spec,
    _output_dir: options.outputDir,
    _repo_dir: root,
    _checkout: options.ref ?? null,
  }
  const builtIns = [...manifest.values.keys()].filter((key) => key.startsWith('_'))
  const hooks = findHooks(place)
  const hooksAt = (moment: Hook['moment']): Hook[] => hooks.filter((hook) => hook.moment === moment)
  const mayRunHooks = (): Promise<boolean> => services.consent(hooks.map(({label}) => label))

  // One object serves the whole run, as a hook may change it for the files with `cookiecutter.update(...)`.
  let latest: {basis: string; answers: Answers; variables: Variables} | undefined
  const variablesFor = (answers: Answers): Variables => {
    const basis = JSON.stringify(answers)
    if (latest?.basis !== basis) latest = {basis, answers, variables: context.variables(answers, extras)}
    return latest.variables
  }
  const folderFor = (variables: Variables): string =>
    (nameQuestion === undefined ? options.name : undefined) ?? engine.render(top, variables, top)

  /** With an engine and a context of its own, since rendering can change both. Undefined if no answer needs marks. */
  function renderWithMarks(text: string, origin: string): string | undefined {
    const {answers = {}} = latest ?? {}
    const texts = questions.filter(({type}) => type === 'string' || type === 'json').map(({name}) => name)
    const isUsers = ([name, value]: [string, Value]): boolean =>
      !manifest.values.has(name) || !isDeepStrictEqual(value, context.offer(name, answers))
    const isFree = ([name]: [string, Value]): boolean =>
      texts.includes(name) || !questions.some((it) => it.name === name)
    const entries = Object.entries(answers)
    const marked = markAnswers(Object.fromEntries(entries.filter(isFree).filter(isUsers)))
    if (!marked) return undefined
    const spareEngine = createEngine(root, [top, 'templates'], manifest, services)
    const spare = Object.assign(new Context(manifest, spareEngine, limits), {given: context.given})
    const chosen = Object.fromEntries(entries.filter((entry) => !isFree(entry)))
    try {
      return spareEngine.render(text, spare.variables({...chosen, ...marked}, extras), origin)
    } catch (error) {
      // The template takes the answer apart at the very characters that the marks replace.
      if (isX402Error(error)) return undefined
      throw error
    }
  }

  function commandFor(hook: Hook, variables: Variables): Invocation {
    const text = hookText(hook, services)
    const rendered = engine.render(text, variables, hook.origin)
    const withMarks = renderWithMarks(text, hook.origin)
    if (withMarks !== undefined) refuseAnswersAsCode(hook.origin, rendered, withMarks)
    return stageHook(hook, rendered, services)
  }

  async function filesFromHooks(variables: Variables): Promise<TemplateFile[]> {
    const early = hooksAt('pre_gen_project')
    if (early.length === 0 || !(await mayRunHooks())) return []
    const name = options.init ? path.basename(options.outputDir) : folderFor(variables)
    return runPreGen(
      early.map((hook) => commandFor(hook, variables)),
      name,
      services,
    )
  }

  return {
    format: 'cookiecutter',
    root,
    metadata: {name: path.basename(root)},
    questions,
    nameQuestion,
    builtIns,
    problems: [...manifest.problems, ...emptyChoices(questions)],
    folder: {source: top, evaluate: (answers) => folderFor(variablesFor(answers))},
    variables: variablesFor,
    async files(variables) {
      const made = await filesFromHooks(variables)
      const own = placeFiles(listFiles(place, top, manifest, limits), engine, variables, (text) => log.warn(text))
      const taken = new Set(own.map((file) => file.path))
      return [...made.filter((file) => !taken.has(file.path)), ...own]
    },
    engine: {
      renderName: (name) => name,
      render(text, variables, origin) {
        const [rendered, ending] = [engine.render(text, variables, origin), manifest.newline ?? lineEndingOf(text)]
        return ending === '\n' ? rendered : replaceEndings(rendered, /\n/, ending)
      },
    },
    scripts: {beforeQuestions: (answers) => (context.given = answers)},
    // The earlier hooks are listed for `info` to show. They have run by the time that commands do.
    commands: hooks.map((hook) => ({
      source: hook.label,
      async evaluate(answers) {
        try {
          return hook.moment === 'post_gen_project' ? commandFor(hook, variablesFor(answers)) : undefined
        } catch (error) {
          // A hook that is left out need not render.
          if (await mayRunHooks()) throw error
          return undefined
        }
      },
    })),
    async inspect() {
      const {inspectCookiecutter} = await import('./inspect.js')
      const known = [...builtIns, ...Object.keys(extras)]
      return inspectCookiecutter({place, top, manifest, engine, hooks, questions, known, order: context.order}, limits)
    },
  }
}
