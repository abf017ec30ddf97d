import fs from 'node:fs'
import {CASE_CONVERSIONS} from '../../../../engines/case.js'
import {
  type HostFunction,
  parseRhai,
  RhaiThrow,
  type RhaiValue,
  runRhai,
  type Script,
} from '../../../../engines/rhai/index.js'
import type {Services} from '../../../../pipeline/contract.js'
import {isX402Error, type Location, templateError} from '../../../../system/errors.js'
import type {Question, TemplateFile, Value, Variables} from '../../../../template/model.js'
import type {Plan} from '../../../../template/plan.js'
import {listFiles} from '../files.js'
import type {Recipe} from '../generation.js'
import {HOOK_STAGES, type Hooks} from '../manifest.js'
import type {FileRules} from '../schema.js'
import {onlyText} from './calls.js'
import {isScriptFault} from './conditions.js'
import {createFileModule} from './file-module.js'
import {shellLine} from './shell-line.js'
import {missingScript, moduleFile, readSource} from './source.js'
import {createSystemModule} from './system-module.js'
import {createVariableModule} from './variable-module.js'
import {View} from './view.js'

/** Time spent on a prompt or a command is not held against a script, so their number is. */
const MOST_REQUESTS = 1000

const FUNCTIONS: Record<string, HostFunction> = {
  ...Object.fromEntries(
    Object.entries(CASE_CONVERSIONS).map(([name, convert]) => [
      `to_${name}`,
      (args: RhaiValue[]) => convert(onlyText(`to_${name}`, args)),
    ]),
  ),
  abort(args) {
    throw new RhaiThrow(onlyText('abort', args))
  },
}

/** Runs the hooks and filters of one project. `answers` is the text that came from the user, and may grow. */
export class ScriptHost {
  private readonly view: View
  private readonly fileModule: Record<string, HostFunction>
  private readonly hookFiles: Set<string>
  private readonly filterFiles = new Set<string>()
  private readonly asked = new Set<string>()
  private requests = 0
  private withFilterChanges?: (plan: Plan) => Plan

  constructor(
    private readonly recipe: Recipe,
    private readonly answers: Set<string>,
    private readonly services: Services,
  ) {
    this.view = new View(recipe.place.root, services)
    this.fileModule = createFileModule(this.view, services.limits)
    const hooks = HOOK_STAGES.flatMap((stage) => recipe.hooks[stage])
    this.hookFiles = new Set(hooks.map(({script}) => this.view.relative(script)))
  }

  async runHooks(stage: keyof Hooks, variables: Variables, destination: string): Promise<void> {
    for (const hook of this.recipe.hooks[stage]) {
      const result = await this.run(this.load(hook.script, hook.locate), variables, destination)
      if (typeof result === 'string' && result !== '') this.services.log.notice(result)
    }
  }

  /** What there is to render once the pre hooks have run. */
  listFiles(rules: FileRules): TemplateFile[] {
    const {view} = this
    return listFiles({root: view.root, boundary: view.root, isCopy: true}, rules, this.services.limits).map((file) => ({
      ...file,
      origin: view.originOf(file.origin),
      verbatim: file.verbatim || this.hookFiles.has(file.path),
    }))
  }

  /** A fault of the script's is thrown as a plain error, which has the file copied as written. */
  async runFilter(name: string, variables: Variables): Promise<string> {
    this.withFilterChanges ??= this.view.watch()
    let result: RhaiValue
    try {
      const script = this.load(name, () => ({}))
      this.filterFiles.add(this.view.relative(name))
      result = await this.run(script, variables, this.view.root)
    } catch (error) {
      if (!isX402Error(error) || !isScriptFault(error.code)) throw error
      const place = error.file ? `${error.file}:${error.line}: ` : ''
      throw new Error(place + error.message.replace(/\.$/, ''), {cause: error})
    }
    if (typeof result !== 'string') throw new Error(`${name} gives no string`)
    return result
  }

  /** Runs the post hooks on the rendered files, and takes the scripts out. */
  async finish(plan: Plan, variables: Variables, destination: string): Promise<Plan> {
    const {view} = this
    view.show(this.withFilterChanges?.(plan) ?? plan)
    await this.runHooks('post', variables, destination)
    for (const script of [...this.hookFiles, ...this.filterFiles]) {
      const file = view.locate(script)
      if (fs.existsSync(file) && file !== view.root) fs.rmSync(file, {recursive: true})
    }
    return {files: view.entries()}
  }

  /** An earlier script may have written this one. One that is ignored is still to be had from the template. */
  private load(name: string, locate: () => Location): Script {
    const {view, services, recipe} = this
    const source = readSource(view.root, name, services.limits) ?? readSource(recipe.place.root, name, services.limits)
    if (!source) throw missingScript(name, locate())
    return parseRhai(source.text, view.originOf(source.file), services.limits)
  }

  private run(script: Script, variables: Variables, destination: string): Promise<RhaiValue> {
    const {view, services} = this
    const {limits, log, signal, options} = services
    const toLine = (words: string[], at: Location): string => {
      this.countRequest(at)
      return shellLine(words, this.answers)
    }
    return runRhai(script, {
      limits,
      signal,
      clock: options.clock,
      functions: FUNCTIONS,
      modules: {
        variable: createVariableModule(variables, limits, (question, at) => this.ask(question, at)),
        file: this.fileModule,
        system: createSystemModule(view.root, toLine, services),
        env: {working_directory: view.root, destination_directory: destination},
      },
      print: log.notice,
      debug: log.info,
      loadScript: (name) => this.load(moduleFile(name), () => ({file: script.file})),
    })
  }

  /** The same words asked again are another question, or a script that asks until it is content would never end. */
  private async ask(question: Question, at: Location): Promise<Value> {
    this.countRequest(at)
    let {name} = question
    for (let repeat = 2; this.asked.has(name); repeat++) name = `${question.name}_${repeat}`
    this.asked.add(name)
    const answer = await this.services.ask({...question, name, locate: () => at})
    if (question.type === 'string' && answer !== question.default) this.answers.add(answer as string)
    return answer
  }

  private countRequest(at: Location): void {
    if (++this.requests <= MOST_REQUESTS) return
    throw templateError({
      code: 'limit-exceeded',
      message: `The scripts ask more than ${MOST_REQUESTS} questions and commands.`,
      fix: 'If a script keeps turning down a default, run in a terminal, or answer its prompt with --define.',
      ...at,
    })
  }
}
