import {isTruthy, Tokenizer, toValue, toValueSync, Value} from 'liquidjs'
import type {Variables} from '../../template/model.js'
import type {InspectableEngine, Inspection} from '../inspectable.js'
import {Budget} from '../budget.js'
import {createShortcut, type Input} from '../shortcut.js'
import {hasTags} from '../source.js'
import {ConfinedLiquid, type X402LiquidOptions} from './x402/confined.js'
import {GuardedContext} from './x402/context.js'
import {explain} from './x402/explain.js'
import {Inspector} from './x402/inspector.js'
import {applyStrictness, checkWellFormed} from './x402/values.js'

export type {X402LiquidOptions}

export interface X402Liquid extends InspectableEngine {
  render(text: string, variables: Variables, origin: string): string
  /** Whether a bare condition such as `docker and db == "postgres"` holds. What is unset counts as false. */
  evaluate(condition: string, variables: Variables, origin: string): boolean
  inspectCondition(condition: string, origin: string): Inspection
}

/** The Liquid of the x402 format: strict about names, and tolerant of workflow expressions. */
export function createX402Liquid(options: X402LiquidOptions): X402Liquid {
  const {limits, explainUnset} = options
  const liquid = new ConfinedLiquid(options)

  function parseCondition(condition: string, origin: string): Value {
    const tokenizer = new Tokenizer(condition, liquid.options.operators, origin)
    const value = new Value(tokenizer.readFilteredValue(), liquid)
    checkWellFormed(value)
    tokenizer.assert(tokenizer.end(), `unexpected ${tokenizer.snapshot()}`)
    applyStrictness(value, true)
    return value
  }

  function run<T>(text: string, variables: Variables, origin: string, work: (context: GuardedContext) => T): T {
    const budget = new Budget(limits, origin, text.length)
    // A copy, because `increment` writes to it; by descriptors, so that a variable with a getter is not read.
    const scope = Object.defineProperties({}, Object.getOwnPropertyDescriptors(variables))
    const context = new GuardedContext(scope, liquid, {budget, depth: 0, inFilter: false})
    try {
      return work(context)
    } catch (error) {
      throw explain(error, {liquid, limits, origin, context, explainUnset})
    }
  }

  function inspect(origin: string, work: (inspector: Inspector) => void): Inspection {
    const inspector = new Inspector(liquid, limits, origin)
    try {
      work(inspector)
    } catch (error) {
      inspector.report(error)
    }
    return {uses: inspector.uses, problems: inspector.problems}
  }

  const renderWhole = (text: string, variables: Variables, origin = ''): string =>
    run(text, variables, origin, (context) => {
      const output: unknown = toValueSync(liquid.renderer.renderTemplates(liquid.parse(text, origin), context))
      return context.rendering.budget.finish(String(output))
    })
  const evaluate = (condition: string, variables: Variables, origin = ''): boolean =>
    run(condition, variables, origin, (context) =>
      isTruthy(toValue(toValueSync(parseCondition(condition, origin).value(context))), context),
    )
  // `sample` may answer differently each time, and a range may take a whole budget.
  const inputOf = (expression: string): Input | undefined =>
    /\|\s*sample|\.\./.test(expression) ? undefined : (all) => all
  const shortcut = createShortcut({elseIf: 'elsif', inputOf, render: renderWhole, holds: evaluate}, limits)

  return {
    render: (text, variables, origin) =>
      hasTags(text) ? (shortcut(text, variables) ?? renderWhole(text, variables, origin)) : text,
    evaluate,
    inspect: (text, origin) =>
      inspect(origin, (inspector) => inspector.visit(hasTags(text) ? liquid.parse(text, origin) : [])),
    inspectCondition: (condition, origin) =>
      inspect(origin, (inspector) => inspector.visitValue(parseCondition(condition, origin), true)),
  }
}
