import path from 'node:path'
import {createRustLiquid} from '../../../engines/liquid/rust.js'
import type {Services} from '../../../pipeline/contract.js'
import type {Problem} from '../../../system/errors.js'
import type {Question, Template} from '../../../template/model.js'
import {findCargoConfig} from './cargo-home.js'
import {readBlocks} from './conditionals.js'
import type {Place} from './files.js'
import {Generation, type Recipe} from './generation.js'
import {findManifest} from './locate.js'
import {type Manifest, readHooks, readManifest} from './manifest.js'
import {readPlaceholders} from './placeholders.js'
import {BUILT_INS, NAME_QUESTION, PROMPT_PREFIX} from './variables.js'
import {checkVersion} from './version.js'

function checkManifest(manifest: Manifest): Problem[] {
  const problems = [...manifest.problems, ...checkVersion(manifest)]
  if (manifest.settings.include && manifest.settings.exclude) {
    problems.push({
      severity: 'warning',
      code: 'include-and-exclude',
      message: 'template.exclude has no effect, since template.include is given too.',
      fix: 'Keep one list. In include, a pattern that starts with "!" leaves files out.',
      ...manifest.locate('template', 'exclude'),
    })
  }
  return problems
}

function questionsOf({questions, blocks, hooks}: Recipe, generation: Generation, isCreating: boolean): Question[] {
  const guarded = (question: Question, source: string): Question => ({
    ...question,
    keepsUnasked: true,
    when: {source, evaluate: (answers) => generation.asks(question, answers)},
  })
  // What an init hook sets is not asked for.
  const mayBeSet = isCreating && hooks.init.length > 0
  return [
    NAME_QUESTION,
    ...questions.map((question) => (mayBeSet ? guarded(question, 'no init hook has set it') : question)),
    ...blocks.flatMap((block) => block.questions.map((question) => guarded(question, block.condition))),
  ]
}

/** Reads one template, whose folder is settled, into the neutral model. */
export async function readTemplate(place: Place, services: Services): Promise<Template> {
  const {limits, log, options} = services
  const file = findManifest(place)
  const manifest = file === undefined ? undefined : await readManifest(file, place.root, limits)
  const {questions = [], problems = []} = manifest ? readPlaceholders(manifest, ['placeholders'], limits) : {}
  const {blocks = [], problems: blockProblems = []} = manifest ? readBlocks(manifest, limits) : {}
  const settings = manifest?.settings ?? {}
  const recipe: Recipe = {place, settings, questions, blocks, hooks: readHooks(manifest)}
  const generation = new Generation(recipe, services)
  const isCreating = options.purpose === 'create'
  const hasStandingAnswers = isCreating && (process.env.CARGO_GENERATE_TEMPLATE_VALUES_FILE || findCargoConfig())
  const engine = createRustLiquid({
    limits,
    clock: options.clock,
    warn: (message) => log.warn(message),
    filters: {rhai: (script, {variables}) => generation.filter(script, variables)},
  })
  return {
    format: 'cargo-generate',
    root: place.root,
    metadata: {name: path.basename(place.root)},
    questions: questionsOf(recipe, generation, isCreating),
    nameQuestion: NAME_QUESTION.name,
    builtIns: BUILT_INS,
    standingAnswers: hasStandingAnswers ? await (await import('./user-config.js')).readStandingAnswers(services) : [],
    inPlace: settings.init === true,
    git: settings.vcs?.toLowerCase() !== 'none',
    engine,
    problems: manifest ? [...checkManifest(manifest), ...problems, ...blockProblems] : [],
    commands: options.purpose === 'info' ? await (await import('./inspect.js')).scriptCommands(recipe, limits) : [],
    variables: (answers) => generation.variables(answers),
    files: (variables) => generation.files(variables),
    scripts: {
      beforeQuestions: (answers) => generation.beforeQuestions(answers),
      afterRender: (plan, variables) => generation.afterRender(plan, variables),
      mayAsk: (name) => name.startsWith(PROMPT_PREFIX),
    },
    inspect: async () => (await import('./inspect.js')).inspectCargoTemplate({recipe, manifest, engine}, limits),
  }
}
