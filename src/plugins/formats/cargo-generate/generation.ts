import {createRustLiquid} from '../../../engines/liquid/rust.js'
import type {Services} from '../../../pipeline/contract.js'
import type {Answers, Question, TemplateFile, Value, Variables} from '../../../template/model.js'
import type {Plan} from '../../../template/plan.js'
import {type Judge, mergeRules, playRounds, type Rounds} from './conditionals.js'
import {settleDestinations} from './destinations.js'
import {listFiles, type Place} from './files.js'
import type {Hooks} from './manifest.js'
import type {FileRules, Settings} from './schema.js'
import type {ScriptHost} from './scripts/host.js'
import {BUILT_INS, destinationOf, NAME_QUESTION, nameVariables, startingVariables, warnOfBuiltIns} from './variables.js'

/** What a template's manifest says. */
export interface Recipe extends Rounds {
  place: Place
  settings: Settings
  hooks: Hooks
}

/** One project in the making, in cargo-generate's order: init hooks, name, questions, pre hooks, files, post hooks. */
export class Generation {
  /** What is set before the first question. */
  private start: Variables = {}
  /** The text that came from the user, which must not become shell syntax. */
  private readonly usersText = new Set<string>()
  private rules: FileRules
  private destination: string
  private host?: Promise<ScriptHost>
  private judge?: Promise<Judge>
  private lastPlayed?: {key: string; rounds: Promise<Rounds>}

  constructor(
    private readonly recipe: Recipe,
    private readonly services: Services,
  ) {
    this.rules = recipe.settings
    this.destination = services.options.outputDir
  }

  async beforeQuestions(answers: Answers): Promise<Answers> {
    const {options} = this.services
    this.start = startingVariables(this.isInPlace, options)
    this.noteUsersText([this.start.authors, this.start.username, options.name])
    await this.runHooks('init', this.start)
    if (options.name !== undefined || this.start['project-name'] === undefined) return answers
    // Nobody typed this name, so the folder gets the form that cargo-generate would give it.
    return {...answers, [NAME_QUESTION.name]: this.known(answers)['project-name'] ?? ''}
  }

  async asks(question: Question, answers: Answers): Promise<boolean> {
    return (await this.rounds(answers)).questions.includes(question)
  }

  async variables(answers: Answers): Promise<Variables> {
    const {[NAME_QUESTION.name]: name, ...given} = answers
    const {options, log} = this.services
    const known = this.known(answers)
    const {blocks, questions} = await this.rounds(answers)
    // A given value overrides a built-in variable, but nothing else that an init hook has set.
    const overrides = Object.entries(given).filter(([key]) => BUILT_INS.includes(key))
    const variables = {...given, ...known, ...Object.fromEntries(overrides)}
    const isRenamed = this.start['project-name'] !== options.name
    warnOfBuiltIns(isRenamed ? undefined : this.typedName(answers), known, given, log)
    for (const {name: flag, type} of this.recipe.blocks.flatMap((block) => block.questions)) {
      if (type === 'boolean' && variables[flag] === 'false')
        log.warn(`${flag} was not asked for, so it stays the text "false", which Liquid takes for true. Leave it out.`)
    }
    const authored = new Set(questions.flatMap((it) => [it.default, ...(it.choices ?? []).map(({value}) => value)]))
    this.noteUsersText([name, ...Object.values(given)].filter((value) => !authored.has(value)))
    this.rules = mergeRules(this.recipe.settings, blocks)
    this.destination = destinationOf(name, this.isInPlace, options)
    await this.runHooks('pre', variables)
    return variables
  }

  async files(variables: Variables): Promise<TemplateFile[]> {
    const {limits, log, options} = this.services
    const host = await (this.recipe.hooks.post.length > 0 ? this.scripts() : this.host)
    const files = host?.listFiles(this.rules) ?? listFiles(this.recipe.place, this.rules, limits)
    // An engine remembers the unset variables it has met, so a look ahead at the names gets one of its own.
    // A script must run only once, so here its name stands in for its result.
    const filters = {rhai: (script: Value): Value => script}
    const lookAhead = createRustLiquid({limits, clock: options.clock, warn: () => undefined, filters})
    return settleDestinations(files, variables, lookAhead, log)
  }

  async filter(script: Value, variables: Variables): Promise<string> {
    return (await this.scripts()).runFilter(typeof script === 'string' ? script : JSON.stringify(script), variables)
  }

  async afterRender(plan: Plan, variables: Variables): Promise<Plan> {
    return (await this.host)?.finish(plan, variables, this.destination) ?? plan
  }

  private get isInPlace(): boolean {
    return this.services.options.init || this.recipe.settings.init === true
  }

  private noteUsersText(values: (Value | undefined)[]): void {
    for (const value of values) if (typeof value === 'string') this.usersText.add(value)
  }

  private typedName(answers: Answers): string {
    const name = this.start['project-name'] ?? answers[NAME_QUESTION.name]
    return typeof name === 'string' ? name : ''
  }

  private known(answers: Answers): Variables {
    return {...this.start, ...nameVariables(this.typedName(answers), this.services.options)}
  }

  private rounds(answers: Answers): Promise<Rounds> {
    const key = JSON.stringify(answers)
    const holds: Judge = async (condition, variables) => {
      this.judge ??= import('./scripts/conditions.js').then(({createJudge}) => createJudge(this.services))
      return (await this.judge)(condition, variables)
    }
    if (this.lastPlayed?.key !== key)
      this.lastPlayed = {key, rounds: playRounds(this.recipe, this.known(answers), answers, holds)}
    return this.lastPlayed.rounds
  }

  private scripts(): Promise<ScriptHost> {
    return (this.host ??= import('./scripts/host.js').then(
      (it) => new it.ScriptHost(this.recipe, this.usersText, this.services),
    ))
  }

  private async runHooks(stage: 'init' | 'pre', variables: Variables): Promise<void> {
    if (this.recipe.hooks[stage].length > 0) await (await this.scripts()).runHooks(stage, variables, this.destination)
  }
}
