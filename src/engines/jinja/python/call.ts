import type {Budget} from '../../budget.js'
import {Dict, fail, type Value} from './values.js'

/** The arguments of one call of a filter, test, method or function. */
export class Call {
  constructor(
    readonly name: string,
    readonly positional: Value[],
    readonly named: Map<string, Value>,
    readonly budget: Budget,
  ) {}

  /** The arguments in the order of the parameters, whether given by place or by name. */
  take(...parameters: string[]): (Value | undefined)[] {
    if (this.positional.length > parameters.length) fail(`${this.name} takes at most ${parameters.length} arguments`)
    for (const name of this.named.keys()) {
      if (parameters.indexOf(name) < this.positional.length) fail(`${this.name} cannot take the argument "${name}"`)
    }
    return parameters.map((name, at) => (at < this.positional.length ? this.positional[at] : this.named.get(name)))
  }

  /** Another call within the same budget. */
  to(name: string, positional: Value[] = [], named = new Map<string, Value>()): Call {
    return new Call(name, positional, named, this.budget)
  }

  keywords(): Dict {
    return new Dict(this.named)
  }

  repeat(text: string, count: number): string {
    this.budget.checkLength(text.length * count)
    return text.repeat(Math.max(0, count))
  }

  join(parts: readonly string[], separator: string): string {
    this.budget.checkLength(parts.reduce((sum, part) => sum + part.length + separator.length, -separator.length))
    return parts.join(separator)
  }
}

export type Table<Self> = Record<string, (self: Self, call: Call) => Value>

/** A template chooses the name, so what every object inherits must not be found. */
export function lookUp<Entry>(table: Record<string, Entry>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined
}

/** For what takes no arguments. */
export function bare<Self>(work: (self: Self) => Value): (self: Self, call: Call) => Value {
  return (self, call) => {
    call.take()
    return work(self)
  }
}
