import {isDeepStrictEqual} from 'node:util'
import {orderedTable} from '../../system/documents/ordered-json.js'
import {createRandom} from '../../system/random.js'
import type {Value as Plain, Variables} from '../../template/model.js'
import type {InspectableEngine} from '../inspectable.js'
import type {Budget} from '../budget.js'
import {createShortcut, scalarAt} from '../shortcut.js'
import {replaceEndings} from '../source.js'
import {type CountToken, tokenCounter} from '../tokens.js'
import type {IncludeOptions} from './includes.js'
import {createBridge} from './jinja2/bridge.js'
import type {Step} from './jinja2/program.js'
import {Rewriter} from './jinja2/rewrite.js'
import {readSettings} from './jinja2/settings.js'
import {CONTEXT, survey} from './jinja2/survey.js'
import {createWorld} from './jinja2/world.js'
import {str} from './python/printing.js'
import {Dict, fromPlain, truthy, type Value} from './python/values.js'
import {JinjaRuntime} from './runtime.js'

export interface CookiecutterJinjaOptions extends IncludeOptions {
  clock: Date
  seed: string
  /** The manifest's `_jinja2_env_vars`. */
  settings?: Record<string, unknown>
}

export interface CookiecutterJinja extends InspectableEngine {
  /** What the text changes in `variables.cookiecutter`, with `update` and the like, is changed in that object. */
  render(text: string, variables: Variables, origin: string): string
}

/** One answer, with changes of case or compared with a text. */
const PLAIN_EXPRESSION =
  /^ *(?:not +)?cookiecutter\.(\w+)(?:(?: *\| *(?:lower|upper|title|slugify))*| *[=!]= *(?:"[^"\\]*"|'[^'\\]*')) *$/

const DICT_METHODS = /^(clear|copy|fromkeys|get|items|keys|move_to_end|pop|popitem|setdefault|update|values)$/

const isTable = (value: Plain | undefined): value is Variables =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** cookiecutter reads its manifest into OrderedDicts, and makes plain ones of those it renders. */
function contextOf(answers: Variables): Dict {
  const kindOf = (name: string): Dict['kind'] => (/^_(?!_)/.test(name) ? 'OrderedDict' : 'dict')
  return new Dict(
    Object.entries(answers).map(([name, value]) => [name, fromPlain(value, kindOf(name))]),
    'OrderedDict',
  )
}

function toPlain(value: Value, budget: Budget, depth = 0): Plain {
  budget.step()
  if (depth > budget.limits.depth) throw budget.exceeded('depth')
  const inner = (item: Value): Plain => toPlain(item, budget, depth + 1)
  if (Array.isArray(value)) return value.map(inner)
  if (value instanceof Dict) return orderedTable(value.entries().map(([key, item]) => [str(key), inner(item)]))
  if (typeof value === 'bigint') return Number(value)
  return typeof value === 'object' || typeof value === 'function' ? null : value
}

/** The value of an expression that only names an answer. A dict's methods come before its keys. */
function bareAnswer(expression: string, variables: Variables): Value | undefined {
  const [, name = ''] = /^ *cookiecutter\.([a-z]\w*) *$/i.exec(expression) ?? []
  const answer = DICT_METHODS.test(name) ? undefined : scalarAt(variables[CONTEXT], name)
  return answer === undefined ? undefined : fromPlain(answer as Plain)
}

/** Templates rely on this: a hook's `cookiecutter.update(...)` holds for every file after it. */
function writeBack(context: Dict, answers: Variables, budget: Budget): void {
  const changed = toPlain(context, budget) as Variables
  if (isDeepStrictEqual(changed, {...answers})) return
  for (const name of Object.keys(answers)) Reflect.deleteProperty(answers, name)
  Object.defineProperties(answers, Object.getOwnPropertyDescriptors(changed))
}

/** Jinja2 as cookiecutter sets it up. Line endings come out as `\n`. */
export function createCookiecutterJinja(options: CookiecutterJinjaOptions): CookiecutterJinja {
  const {clock, seed, limits} = options
  const settings = readSettings(options.settings)
  const openers = [settings.block_start_string, settings.variable_start_string, settings.comment_start_string]
  const steps: Step[] = []
  let countToken: CountToken | undefined
  const runtime = new JinjaRuntime({
    ...options,
    prepare: (text, file) => new Rewriter(file, steps, limits).rewrite(text, settings, countToken),
  })

  function renderWhole(text: string, variables: Variables, origin = ''): string {
    const answers = variables[CONTEXT]
    let keepChanges = (): void => {}
    steps.length = 0
    // One for a file and all that it includes.
    countToken = tokenCounter(limits, origin)
    const output = runtime.render(text, origin, (host) => {
      const world = createWorld(clock, createRandom(seed, origin))
      for (const [name, value] of Object.entries(variables))
        if (name !== CONTEXT || !isTable(value)) world.names.set(name, fromPlain(value))
      if (isTable(answers)) {
        const context = contextOf(answers)
        world.names.set(CONTEXT, context)
        keepChanges = () => writeBack(context, answers, host.budget)
      }
      return {filters: createBridge(steps, world, host, options)}
    })
    keepChanges()
    return output
  }

  const shortcut = createShortcut(
    {
      elseIf: 'elif',
      inputOf(expression) {
        const [, name] = PLAIN_EXPRESSION.exec(expression) ?? []
        return name === undefined ? undefined : (variables) => scalarAt(variables[CONTEXT], name)
      },
      // Most need no more than this, and many a template then never loads minijinja.
      render(tag, variables) {
        const answer = bareAnswer(tag.slice(2, -2), variables)
        return answer === undefined ? renderWhole(tag, variables) : str(answer)
      },
      holds(condition, variables) {
        const answer = bareAnswer(condition, variables)
        if (answer !== undefined) return truthy(answer)
        return renderWhole(`{% if ${condition} %}1{% endif %}`, variables) === '1'
      },
    },
    limits,
  )
  const isUsualSyntax = isDeepStrictEqual(settings, readSettings())
  const withUniformEndings = (text: string): string => replaceEndings(text, /\r\n?|\n/, settings.newline_sequence)

  return {
    render(text, variables, origin) {
      const plain = !openers.some((opener) => text.includes(opener))
      if (plain && settings.keep_trailing_newline) return withUniformEndings(text)
      const pieced = isUsualSyntax && !text.includes('{#') ? shortcut(withUniformEndings(text), variables) : undefined
      return pieced ?? renderWhole(text, variables, origin)
    },
    inspect: (text, origin) =>
      survey({file: origin, text}, createWorld(clock, createRandom(seed, origin)), settings, options),
  }
}
