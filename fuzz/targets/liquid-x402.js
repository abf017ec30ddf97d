import {createX402Liquid} from '../../src/engines/liquid/x402.ts'
import {ConfinedLiquid} from '../../src/engines/liquid/x402/confined.ts'
import {VARIABLES} from '../../test/engines/liquid-rust.cases.js'
import {clock, inspectAndRender, limits, once, templateFolder, variables} from '../fixtures.js'
import {callOf, LIQUID, LIQUID_RULES} from '../liquid.js'

/** An input that starts with this is a bare condition, as in a manifest's `when`. */
const CONDITION = '?'
const FILES = {
  'part.txt': '{{ s }}',
  'self.txt': '{% include "self.txt" %}',
  'frame.txt': '<{% block %}{% endblock %}>',
}
const FILTERS = Object.keys(new ConfinedLiquid({root: '', limits, clock}).filters)
const rootIn = once((folder) => templateFolder(folder, FILES))

export default {
  ...LIQUID,
  seeds: [...LIQUID.seeds, `${CONDITION}t and s == "a" or list contains 2`, '${{ secrets.KEY }} ${{ n }}'],
  grammar: {
    ...LIQUID_RULES,
    start: ['<tag>', '<tag>', '<tag>', '<tag> <tag>', '<tag> <own>', `${CONDITION}<test>`],
    filter: FILTERS.flatMap((name) => [0, 1, 2].map((count) => callOf(name, count))),
    file: [...Object.keys(FILES).map((name) => `"${name}"`), '<value>'],
    own: [
      '{% include <file> %}',
      '{% render <file>, s: <value> %}',
      '{% render <file> for <value> as s %}',
      '{% layout <file> %}{% block %}<tag>{% endblock %}',
      '{% liquid\nassign s = <chain>\necho <chain>\n%}',
      '${{ <chain> }}',
    ],
  },
  run(text, probe) {
    const engine = createX402Liquid({root: rootIn(probe.folder), limits, clock})
    const values = {...VARIABLES, ...variables()}
    if (!text.startsWith(CONDITION)) return inspectAndRender(engine, text, values, probe)
    const conditions = {inspect: engine.inspectCondition, render: (...args) => String(engine.evaluate(...args))}
    return inspectAndRender(conditions, text.slice(CONDITION.length), values, probe)
  },
}
