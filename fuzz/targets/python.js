// Jinja's expressions without minijinja, which lets many times more of them be tried.
import {Budget} from '../../src/engines/budget.ts'
import {Evaluation} from '../../src/engines/jinja/jinja2/evaluate.ts'
import {Rewriter} from '../../src/engines/jinja/jinja2/rewrite.ts'
import {readSettings} from '../../src/engines/jinja/jinja2/settings.ts'
import {createWorld} from '../../src/engines/jinja/jinja2/world.ts'
import {str} from '../../src/engines/jinja/python/printing.ts'
import {fromPlain, Unset} from '../../src/engines/jinja/python/values.ts'
import {isExhaustion} from '../../src/engines/render-failure.ts'
import {withinTimeLimit} from '../../src/system/pattern.ts'
import {createRandom} from '../../src/system/random.ts'
import {ANSWERS} from '../../test/engines/jinja.cases.js'
import {clock, limits, variables} from '../fixtures.js'
import {JINJA} from '../jinja.js'

export default {
  ...JINJA,
  grammar: {...JINJA.grammar, start: ['{{ <operation> }}']},
  run(text, {parsed}) {
    const steps = []
    new Rewriter('a.txt', steps, limits).rewrite(text, readSettings())
    parsed()
    const world = createWorld(clock, createRandom('seed', 'a.txt'))
    for (const [name, value] of Object.entries({...variables(), cookiecutter: ANSWERS}))
      world.names.set(name, fromPlain(value))
    const input = (_, name) => world.names.get(name) ?? new Unset(name)
    const evaluation = new Evaluation(world, new Budget(limits, 'a.txt', text.length), input)
    const work = () => steps.forEach(({expression}) => str(evaluation.of(expression)))
    // As in the runtime, a timer ends long work and exhaustion counts as a limit. A timer costs a thread, so few get one.
    try {
      if (text.length > 1000 || text.includes('slugify')) withinTimeLimit(work, limits, 'Rendering')
      else work()
    } catch (error) {
      // The runtime reports a bad pattern as the template's fault, which it is.
      if (!isExhaustion(error) && !error.message.startsWith('Invalid regular expression')) throw error
    }
  },
}
