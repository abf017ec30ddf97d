import {isX402Error, toProblem} from '../../system/errors.js'
import type {Limits} from '../../system/limits.js'
import type {Awaitable, Variables} from '../../template/model.js'
import type {InspectableEngine, Inspection} from '../inspectable.js'
import {Budget} from '../budget.js'
import {createShortcut, scalarAt} from '../shortcut.js'
import {hasTags} from '../source.js'
import {DATE_FILTER} from './rust/date-filter.js'
import {sanitizeFileName} from './rust/file-name.js'
import type {Filter} from './rust/filter.js'
import {LIST_FILTERS} from './rust/list-filters.js'
import {MATH_FILTERS} from './rust/math-filters.js'
import {Parser} from './rust/parser.js'
import {Rendering, type SuppliedFilter} from './rust/rendering.js'
import {Survey} from './rust/survey.js'
import {TEXT_FILTERS} from './rust/text-filters.js'
import {fail} from '../render-failure.js'

export type {SuppliedFilter}

export interface RustLiquidOptions {
  limits: Limits
  clock: Date
  /** Told of each file that is copied as written because it cannot be rendered. */
  warn: (message: string) => void
  /** More filters by name, such as `rhai`. */
  filters?: Record<string, SuppliedFilter>
}

export interface RustLiquid extends InspectableEngine {
  renderName(name: string, variables: Variables, origin: string): Awaitable<string>
}

/** One variable, with changes of case or compared with a text. */
const PLAIN_EXPRESSION = /^ *([a-z_][\w-]*)(?:(?: *\| *\w+case)*| +[=!]= +"[^"]*") *$/i

/**
 * Liquid as cargo-generate renders it. The liquid crate differs from liquidjs in grammar, numbers, comparisons and
 * most filters, so this has a parser and an interpreter of its own.
 *
 * Make one for each project: as in that tool, a missing variable that one file prints is "" in all later ones.
 */
export function createRustLiquid({limits, clock, warn, filters: supplied = {}}: RustLiquidOptions): RustLiquid {
  const filters = new Map<string, Filter>(
    Object.entries({...TEXT_FILTERS, ...LIST_FILTERS, ...MATH_FILTERS, date: DATE_FILTER}),
  )
  for (const name of Object.keys(supplied)) filters.set(name, {arity: [0, 0]})
  const blanked = new Set<string>()

  function renderWhole(text: string, variables: Variables, origin: string, onFault = warn): Awaitable<string> {
    const parser = new Parser(text, origin, filters, limits)
    const nodes = parser.parse()
    const budget = new Budget(limits, origin, text.length)
    const locate = parser.locate.bind(parser)
    return new Rendering({
      text,
      nodes,
      variables,
      blanked,
      filters,
      supplied,
      budget,
      clock,
      locate,
      warn: onFault,
    }).run()
  }

  // Only a supplied filter makes a rendering wait, and these have none.
  const renderTag = (tag: string, variables: Variables): string => renderWhole(tag, variables, '', fail) as string
  const shortcut = createShortcut(
    {
      elseIf: 'elsif',
      inputOf(expression) {
        const [, name] = PLAIN_EXPRESSION.exec(expression) ?? []
        return name === undefined ? undefined : (variables) => scalarAt(variables, name)
      },
      render: renderTag,
      holds: (condition, variables) => renderTag(`{% if ${condition} %}1{% endif %}`, variables) === '1',
    },
    limits,
  )

  function render(text: string, variables: Variables, origin: string): Awaitable<string> {
    return hasTags(text) ? (shortcut(text, variables) ?? renderWhole(text, variables, origin)) : text
  }

  function renderName(name: string, variables: Variables, origin: string): Awaitable<string> {
    const rendered = render(name, variables, origin)
    return typeof rendered === 'string' ? sanitizeFileName(rendered) : rendered.then((text) => sanitizeFileName(text))
  }

  function inspect(text: string, origin: string): Inspection {
    const parser = new Parser(text, origin, filters, limits)
    try {
      const {reads} = new Survey(parser.parse())
      return {
        uses: reads.map(({variable, optional}) => ({name: variable.name, ...parser.locate(variable.offset), optional})),
        problems: [],
      }
    } catch (error) {
      if (!isX402Error(error)) throw error
      return {uses: [], problems: [toProblem(error)]}
    }
  }

  return {render, renderName, inspect}
}
