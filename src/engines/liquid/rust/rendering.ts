import {isX402Error, type Location, messageOf} from '../../../system/errors.js'
import type {Awaitable, Value, Variables} from '../../../template/model.js'
import type {FilterScene, Filters} from './filter.js'
import {Interpreter} from './interpreter.js'
import {Scope, StartOver} from './scope.js'
import type {FilterCall, Node} from './syntax.js'
import {fail, RenderFailure} from '../../render-failure.js'
import {type Datum, fromValue, toValue} from './values.js'

/**
 * A filter without arguments. It may add to `variables`. An X402Error from it stops the run;
 * any other error has the file copied as written.
 */
export type SuppliedFilter = (input: Value, call: Required<Location> & {variables: Variables}) => Awaitable<Value>

export interface Job extends FilterScene {
  text: string
  nodes: Node[]
  variables: Variables
  /** The missing variables that now count as "". */
  blanked: Set<string>
  filters: Filters
  supplied: Record<string, SuppliedFilter>
  locate: (offset: number) => Required<Location>
  warn(message: string): void
}

class Waiting extends Error {
  constructor(readonly result: Promise<Value>) {
    super()
  }
}

/**
 * Renders one file, in as many passes as that takes. The interpreter is synchronous: when a supplied filter
 * returns a promise, the pass is given up and later replayed with the results so far.
 */
export class Rendering {
  private results: Datum[] = []
  private snapshot: Variables

  constructor(private readonly job: Job) {
    this.snapshot = {...job.variables}
  }

  run(): Awaitable<string> {
    const {job} = this
    for (;;) {
      let calls = 0
      const callSupplied = (call: FilterCall, input: Datum): Datum => {
        if (calls === this.results.length) this.results.push(this.call(call, input))
        return this.results[calls++] ?? null
      }
      const interpreter = new Interpreter(new Scope(this.snapshot, job.blanked), {...job, callSupplied})
      try {
        return job.budget.finish(interpreter.render(job.nodes))
      } catch (error) {
        if (error instanceof Waiting) return this.resume(error.result, interpreter.offset)
        if (!(error instanceof StartOver)) return this.giveUp(error, interpreter.offset)
        this.results = []
        this.snapshot = {...job.variables}
      }
    }
  }

  private call({name, offset}: FilterCall, input: Datum): Datum {
    const {supplied, locate, variables} = this.job
    const filter = supplied[name] ?? fail(`there is no filter "${name}"`)
    let result
    try {
      result = filter(toValue(input), {...locate(offset), variables})
    } catch (error) {
      throw asFailure(error)
    }
    if (result instanceof Promise) throw new Waiting(result)
    return fromValue(result)
  }

  private async resume(result: Promise<Value>, offset: number): Promise<string> {
    try {
      this.results.push(fromValue(await result))
    } catch (error) {
      return this.giveUp(asFailure(error), offset)
    }
    return this.run()
  }

  private giveUp(error: unknown, offset: number): string {
    const at = this.job.locate(offset)
    if (isX402Error(error) && error.line === undefined && (error.file ?? at.file) === at.file) Object.assign(error, at)
    if (!(error instanceof RenderFailure)) throw error
    this.job.warn(`${at.file} is copied as written, because line ${at.line} cannot be rendered: ${error.message}.`)
    return this.job.text
  }
}

function asFailure(error: unknown): Error {
  return isX402Error(error) ? error : new RenderFailure(messageOf(error))
}
