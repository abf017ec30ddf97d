import type {RhaiValue} from './values.js'

export interface FunctionDefinition {
  name: string
  parameters: string[]
  body: Node
  isPrivate?: boolean
  /** From `fn int.double()`: the type that `this` must have. */
  thisType?: string
}

export interface Script {
  file: string
  body: Node[]
  functions: FunctionDefinition[]
}

export type Link = {line: number; optional: boolean} & (
  {kind: 'index'; index: Node} | {kind: 'property'; name: string} | {kind: 'method'; name: string; args: Node[]}
)

export interface Arm {
  /** None for `_`. */
  patterns: Node[]
  guard?: Node
  body: Node
}

/** Runs of operators, links and `else if` are flat lists, so that only real nesting makes the tree deep. */
export type Node = {line: number} & (
  | {kind: 'literal'; value: RhaiValue}
  | {kind: 'interpolation' | 'array' | 'block'; items: Node[]}
  | {kind: 'map'; entries: Map<string, Node>}
  | {kind: 'variable'; name: string; module?: string}
  | {kind: 'call'; name: string; module?: string; args: Node[]; inCallerScope?: boolean}
  | {kind: 'closure'; definition: FunctionDefinition; mentions: string[]}
  | {kind: 'unary'; operator: string; operand: Node}
  | {kind: 'binary'; first: Node; rest: {operator: string; operand: Node; line: number}[]}
  | {kind: 'chain'; root: Node; links: Link[]}
  | {kind: 'assign'; target: Node; operator: string; value: Node}
  | {kind: 'let'; name: string; constant: boolean; value?: Node; exported?: boolean}
  | {kind: 'if'; branches: {condition: Node; body: Node}[]; otherwise?: Node}
  | {kind: 'switch'; subject: Node; arms: Arm[]}
  | {kind: 'loop'; condition?: Node; body: Node; bodyFirst?: boolean; until?: boolean}
  | {kind: 'for'; name: string; counter?: string; source: Node; body: Node}
  | {kind: 'break' | 'continue' | 'return' | 'throw'; value?: Node}
  | {kind: 'try'; body: Node; name?: string; handler: Node}
  | {kind: 'import'; path: Node; alias?: string}
  | {kind: 'export'; name: string; alias: string}
)

export type NodeOf<Kind extends Node['kind']> = Node & {kind: Kind}
