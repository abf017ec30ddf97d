import type {Random} from '../../system/random.js'
import type {Budget} from '../budget.js'
import {type Datum, fail, type Table} from './values.js'

export interface Surroundings {
  budget: Budget
  clock: Date
  random: Random
  warn(message: string): void
}

/** One use of a filter or a function. */
export interface Call extends Surroundings {
  /** A named argument. It is required unless there is a fallback. */
  arg(name: string, fallback?: Datum): Datum
}

export type Filter = (input: Datum, call: Call) => Datum

export function callOf(callee: string, args: Table, surroundings: Surroundings): Call {
  const arg = (name: string, fallback?: Datum): Datum => {
    const value = args.has(name) ? args.get(name) : fallback
    return value === undefined ? fail(`${callee} needs an argument named ${name}`) : value
  }
  return {...surroundings, arg}
}
