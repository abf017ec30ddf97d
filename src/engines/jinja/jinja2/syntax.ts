import type {Comparison} from '../python/comparing.js'
import type {Value} from '../python/values.js'

/** How an argument is passed: by place (''), spread ('*', '**') or under a name. */
export type Label = string

/** Every node keeps its children in `operands`, so that one walk serves all kinds. */
export type Expression = {operands: Expression[]; line: number} & (
  | {kind: 'constant'; value: Value}
  | {kind: 'name' | 'attribute' | 'assignment'; name: string}
  | {kind: 'list' | 'tuple' | 'dict' | 'item' | 'slice' | 'not' | 'and' | 'or'}
  /** Its operands are the condition, then the two outcomes. */
  | {kind: 'conditional'}
  | {kind: 'sign' | 'arithmetic'; operator: string}
  | {kind: 'comparison'; operators: Comparison[]}
  /** The first operand is what is called, filtered or tested; there is a label for each of the others. */
  | {kind: 'call' | 'filter' | 'test'; name: string; labels: Label[]}
  /** A value that minijinja works out and hands in: a local name, or what a macro gave. */
  | {kind: 'input'; index: number; name: string}
)

export type Invocation = Extract<Expression, {labels: Label[]}>

/** What `for` and `set` assign to. */
export type Target = string | Target[]

export const constant = (value: Value, line: number): Expression => ({kind: 'constant', value, operands: [], line})
export const nameNode = (name: string, line: number): Expression => ({kind: 'name', name, operands: [], line})

export function operand(node: Expression, index = 0): Expression {
  return node.operands[index] ?? constant(null, node.line)
}
