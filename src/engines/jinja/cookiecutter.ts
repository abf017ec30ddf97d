import type {Variables} from '../../template/model.js'
import type {InspectableEngine} from '../inspectable.js'
import type {IncludeOptions} from './includes.js'
import {JinjaRuntime} from './runtime.js'

export interface CookiecutterJinjaOptions extends IncludeOptions {
  clock: Date
  seed: string
  /** The manifest's `_jinja2_env_vars`. */
  settings?: Record<string, unknown>
}

export interface CookiecutterJinja extends InspectableEngine {
  render(text: string, variables: Variables, origin: string): string
}

export function createCookiecutterJinja(options: CookiecutterJinjaOptions): CookiecutterJinja {
  const runtime = new JinjaRuntime({...options, pythonMethods: true})
  return {
    render: (text, variables, origin) => runtime.render(text, origin, () => ({variables})),
    inspect(text, origin) {
      runtime.check(text, origin)
      return {uses: [], problems: []}
    },
  }
}
