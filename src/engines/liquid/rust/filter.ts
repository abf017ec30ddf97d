import type {Budget} from '../../budget.js'
import type {Datum} from './values.js'

export interface FilterScene {
  budget: Budget
  clock: Date
}

export interface Filter {
  /** The least and the most arguments it takes. A wrong count is a parse error. */
  arity: [number, number]
  /** Absent for a filter that the caller supplies. */
  apply?: (input: Datum, args: Datum[], scene: FilterScene) => Datum
}

export type Filters = ReadonlyMap<string, Filter>

export function filter(least: number, most: number, apply: NonNullable<Filter['apply']>): Filter {
  return {arity: [least, most], apply}
}
