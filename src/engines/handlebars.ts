import type {Limits} from '../system/limits.js'
import {createRandom} from '../system/random.js'
import type {Value, Variables} from '../template/model.js'
import {Interpreter} from './handlebars/interpreter.js'
import {type Reading, survey} from './handlebars/survey.js'
import {parse} from './handlebars/syntax.js'
import {Budget} from './budget.js'

export interface HandlebarsOptions {
  limits: Limits
  seed: string
  /** The key of `encrypt` and `decrypt`. */
  password?: string
  /** Gives a value to a variable that turns out to be needed and unset. */
  supply?(name: string): Promise<Value | undefined>
}

export interface HandlebarsEngine {
  render(text: string, variables: Variables, origin: string): Promise<string>
  /** Throws if the text cannot be parsed. */
  survey(text: string, origin: string): Reading[]
}

/**
 * Handlebars as version 3 of the Rust crate renders it, with guidon's helpers. The npm library only parses: its own
 * runtime compiles a template to JavaScript, trims lines that the crate keeps, and cannot be held to a budget.
 */
export function createHandlebars(options: HandlebarsOptions): HandlebarsEngine {
  const {limits, seed, password, supply = () => Promise.resolve(undefined)} = options
  return {
    async render(text, variables, file) {
      const budget = new Budget(limits, file, text.length)
      const vault = {password, random: createRandom(seed, file)}
      return await new Interpreter({file, variables, budget, vault, supply}).render(parse(text, file, budget))
    },
    survey: (text, file) => survey(parse(text, file, new Budget(limits, file, text.length))),
  }
}
