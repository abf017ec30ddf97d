import {createRustLiquid} from '../../src/engines/liquid/rust.ts'
import {DATE_FILTER} from '../../src/engines/liquid/rust/date-filter.ts'
import {LIST_FILTERS} from '../../src/engines/liquid/rust/list-filters.ts'
import {MATH_FILTERS} from '../../src/engines/liquid/rust/math-filters.ts'
import {TEXT_FILTERS} from '../../src/engines/liquid/rust/text-filters.ts'
import {VARIABLES} from '../../test/engines/liquid-rust.cases.js'
import {clock, inspectAndRender, limits, variables} from '../fixtures.js'
import {callOf, LIQUID, LIQUID_RULES} from '../liquid.js'

const FILTERS = Object.entries({...TEXT_FILTERS, ...LIST_FILTERS, ...MATH_FILTERS, date: DATE_FILTER})

export default {
  ...LIQUID,
  grammar: {...LIQUID_RULES, filter: FILTERS.flatMap(([name, {arity}]) => arity.map((count) => callOf(name, count)))},
  async run(text, probe) {
    const engine = createRustLiquid({limits, clock, warn: probe.note})
    await inspectAndRender(engine, text, {...VARIABLES, ...variables()}, probe)
    await engine.renderName(text, variables(), 'a.txt')
  },
}
