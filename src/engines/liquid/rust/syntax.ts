import type {Datum} from './values.js'

export interface Variable {
  kind: 'variable'
  name: string
  path: Operand[]
  offset: number
}

export type Operand = Variable | {kind: 'literal'; value: Datum}

export interface FilterCall {
  name: string
  args: Operand[]
  hasNamedArgument: boolean
  offset: number
}

/** A value and the filters it goes through. */
export interface Chain {
  kind: 'chain'
  input: Operand
  filters: FilterCall[]
}

export interface Range {
  kind: 'range'
  from: Operand
  to: Operand
}

export interface Comparison {
  left: Operand
  test?: {operator: string; right: Operand}
}

/** Alternatives joined by `or`, each of comparisons joined by `and`. */
export type Condition = Comparison[][]

export interface Loop {
  kind: 'for' | 'tablerow'
  name: string
  over: Operand | Range
  options: {limit?: Operand; offset?: Operand; cols?: Operand}
  reversed: boolean
  body: Node[]
  otherwise: Node[]
}

export type Node = {offset: number} & (
  | {kind: 'text'; text: string}
  | {kind: 'output'; chain: Chain}
  | {kind: 'assign'; name: string; chain: Chain}
  | {kind: 'capture'; name: string; body: Node[]}
  | {kind: 'if' | 'unless'; branches: {condition: Condition; body: Node[]}[]; otherwise: Node[]}
  | {kind: 'case'; subject: Operand; branches: {values: Operand[]; body: Node[]}[]; otherwise: Node[]}
  | Loop
  | {kind: 'ifchanged'; body: Node[]}
  | {kind: 'cycle'; group: string; values: Operand[]}
  | {kind: 'increment' | 'decrement'; name: string}
  | {kind: 'break' | 'continue'}
  | {kind: 'include'; file: Operand}
)
