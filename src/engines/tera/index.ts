import type {Limits} from '../../system/limits.js'
import {createRandom} from '../../system/random.js'
import {problemsOf} from '../../template/inspect.js'
import type {Variables} from '../../template/model.js'
import type {InspectableEngine, VariableUse} from '../inspectable.js'
import {JinjaRuntime} from '../jinja/runtime.js'
import {createGlobals} from './bindings.js'
import {translate} from './translate.js'

export interface TeraOptions {
  root: string
  limits: Limits
  clock: Date
  seed: string
  warn(message: string): void
}

export interface Tera extends InspectableEngine {
  render(text: string, variables: Variables, origin: string): string
}

export const hasTags = (text: string): boolean => /\{[{%#]/.test(text)

/** Tera 1.19. minijinja runs the loops, branches and macros; values follow Tera's rules in our own functions. */
export function createTera({root, limits, clock, seed, warn}: TeraOptions): Tera {
  const runtime = new JinjaRuntime({root, limits, undefinedBehavior: 'lenient'})
  return {
    render(text, variables, origin) {
      if (!hasTags(text)) return text
      return runtime.render(translate(text, origin, limits).source, origin, ({budget}) => ({
        globals: createGlobals(variables, origin, {budget, clock, random: createRandom(seed, origin), warn}),
      }))
    },
    inspect(text, origin) {
      let uses: VariableUse[] = []
      const problems = problemsOf(() => {
        uses = translate(text, origin, limits).uses
        return []
      })
      return {uses, problems}
    },
  }
}
