import type {Limits} from '../../system/limits.js'
import type {Awaitable} from '../../template/model.js'
import type {Budget} from './budget.js'
import type {FunctionDefinition, Node, Script} from './syntax.js'
import type {RhaiValue} from './values.js'

/** Throws `RhaiThrow` for an error that the script may catch. Any other error ends the run as it is. */
export type HostFunction = (args: RhaiValue[], at: {file: string; line: number}) => Awaitable<RhaiValue>

export interface RhaiHost {
  limits: Limits
  /** What `timestamp()` gives. */
  clock: Date
  signal?: AbortSignal
  /** The starting scope. The script works on copies. */
  variables?: Record<string, RhaiValue>
  functions?: Record<string, HostFunction>
  modules?: Record<string, Record<string, HostFunction | RhaiValue>>
  print(text: string): void
  debug(text: string): void
  /** For `import`. The path is as the script wrote it, usually without `.rhai`. */
  loadScript?(path: string): Awaitable<Script>
}

/** Somewhere a value is kept: a variable, an item, a property. Reading `value` does not copy it. */
export interface Place {
  value: RhaiValue
  constant?: boolean
}

export interface Variable extends Place {
  name: string
}

/** A script that is running, or has run as a module. */
export interface Unit {
  script: Script
  /** The constants of the top level, for `global::`. */
  constants: Map<string, RhaiValue>
  exports: Map<string, Place>
  imports: Map<string, Unit>
}

export interface Callable {
  definition: FunctionDefinition
  unit: Unit
  captured?: Variable[]
}

export interface Frame {
  run: Run
  unit: Unit
  /** Innermost last. */
  variables: Variable[]
  self?: Place
  depth: number
}

/** Unwinds to a loop, a call or the top. A run reuses one, as a new Error for each `continue` would be slow. */
export class Jump extends Error {
  kind: 'break' | 'continue' | 'return' | 'exit' = 'return'
  value: RhaiValue = null

  to(kind: Jump['kind'], value: RhaiValue): this {
    this.kind = kind
    this.value = value
    return this
  }
}

export interface Run {
  host: RhaiHost
  budget: Budget
  jump: Jump
  modules: Map<string, Unit>
  /** What the innermost `catch` caught, for a bare `throw`. */
  caught?: Error
  evaluate(node: Node, frame: Frame): Promise<RhaiValue>
}

export function createUnit(script: Script): Unit {
  return {script, constants: new Map(), exports: new Map(), imports: new Map()}
}

/** A script's names must not reach `constructor` or `__proto__`. */
export function own<Item>(record: Record<string, Item> | undefined, name: string): Item | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined
}
