import type {Budget} from '../../budget.js'
import {calculate} from '../python/arithmetic.js'
import {Call, lookUp, type Table} from '../python/call.js'
import {COMPARISONS} from '../python/comparing.js'
import {memberOf, sliceOf} from '../python/members.js'
import {escapeHtml, str} from '../python/printing.js'
import {
  asText,
  Dict,
  expected,
  fail,
  Instance,
  isNumeric,
  itemsOf,
  refuse,
  truthy,
  tuple,
  Unset,
  type Value,
} from '../python/values.js'
import {unknownName} from '../runtime.js'
import {type Expression, type Invocation, operand} from './syntax.js'

export interface Library {
  filters: Table<Value>
  tests: Table<Value>
}

const ESCAPING_FILTERS = ['e', 'escape']
const MARKUP_FILTERS = [...ESCAPING_FILTERS, 'forceescape', 'safe', 'tojson']
const BYTES_PER_CHARACTER = 2
const BYTES_PER_ITEM = 16

export function findBuiltin(library: Library, kind: 'filter' | 'test', name: string): Table<Value>[string] {
  const table = library[`${kind}s`]
  const builtin = lookUp(table, name)
  if (!builtin) throw unknownName(kind, name, Object.keys(table))
  return builtin
}

/** Whether Jinja2 would hold the result as Markup, which is not escaped twice and escapes what is added to it. */
function isMarkup(node: Expression): boolean {
  if (node.kind === 'filter') return MARKUP_FILTERS.includes(node.name)
  return node.kind === 'arithmetic' && node.operator === '+' && node.operands.some(isMarkup)
}

function describe(node: Expression): string | undefined {
  if (node.kind === 'attribute') return `${describe(operand(node)) ?? '(…)'}.${node.name}`
  return (node.kind === 'input' && node.name) || undefined
}

/** Works out one expression as Python would. */
export class Evaluation {
  constructor(
    private readonly library: Library,
    private readonly budget: Budget,
    private readonly input: (index: number, name: string) => Value,
  ) {}

  of(node: Expression): Value {
    const at = (index: number): Value => this.of(operand(node, index))
    const all = (): Value[] => node.operands.map((child) => this.of(child))
    switch (node.kind) {
      case 'constant':
        return node.value
      case 'input':
        return this.input(node.index, node.name)
      case 'name':
        return new Unset(node.name)
      case 'list':
        return this.charged(all())
      case 'tuple':
        return this.charged(tuple(all()))
      case 'dict':
        return this.charged(
          new Dict(Array.from({length: node.operands.length / 2}, (_, pair) => [at(2 * pair), at(2 * pair + 1)])),
        )
      case 'attribute':
        return memberOf(this.workable(at(0)), node.name, 'attribute', describe(operand(node)))
      case 'item':
        return memberOf(this.workable(at(0)), at(1), 'item', describe(operand(node)))
      case 'slice':
        return this.charged(
          sliceOf(
            at(0),
            node.operands.slice(1).map((bound) => this.of(bound)),
          ),
        )
      case 'not':
        return !truthy(at(0))
      case 'and':
      case 'or': {
        const left = at(0)
        return truthy(left) === (node.kind === 'or') ? left : at(1)
      }
      case 'conditional':
        return at(truthy(at(0)) ? 1 : 2)
      case 'sign': {
        const value = at(0)
        if (!isNumeric(value)) return expected('a number', value)
        return calculate('*', value, node.operator === '-' ? -1n : 1n, this.call(node.operator))
      }
      case 'arithmetic': {
        const side = (index: number): Value =>
          isMarkup(node) && !isMarkup(operand(node, index)) ? escapeHtml(asText(at(index))) : at(index)
        return this.charged(calculate(node.operator, side(0), side(1), this.call(node.operator)))
      }
      case 'comparison': {
        let left = at(0)
        return node.operators.every((operator, index) => COMPARISONS[operator](left, (left = at(index + 1))))
      }
      case 'assignment': {
        const owner = at(0)
        if (!(owner instanceof Instance)) return fail('only a namespace() takes "set name.attribute"')
        owner.attributes.set(node.name, at(1))
        return null
      }
      default:
        return this.charged(this.invoke(node, this.workable(at(0))))
    }
  }

  private invoke(node: Invocation, subject: Value): Value {
    const call = this.call(node.name)
    for (const [index, label] of node.labels.entries()) {
      const value = this.of(operand(node, index + 1))
      if (label === '') call.positional.push(value)
      else if (label === '*') for (const item of itemsOf(value)) call.positional.push(item)
      else if (label !== '**') call.named.set(label, value)
      else
        for (const [key, item] of value instanceof Dict ? value.entries() : expected('a dict', value))
          call.named.set(str(key), item)
    }
    if (node.kind === 'call') {
      if (subject instanceof Instance && subject.kind === 'macro') refuse('a macro that is called under another name')
      return typeof subject === 'function' ? subject(call) : expected('a function', subject)
    }
    if (node.kind === 'test' && node.name === 'escaped') return isMarkup(operand(node))
    if (ESCAPING_FILTERS.includes(node.name) && isMarkup(operand(node))) return subject
    return findBuiltin(this.library, node.kind, node.name)(subject, call)
  }

  private call(name: string): Call {
    return new Call(name, [], new Map(), this.budget)
  }

  /** Filters and methods may take many times a text's size, so each character counts against the steps. */
  private workable(value: Value): Value {
    if (typeof value === 'string') this.budget.checkItems(value.length)
    return value
  }

  /** Anything made may be held until the rendering ends. */
  private charged(value: Value): Value {
    if (typeof value === 'string') this.budget.build(value.length * BYTES_PER_CHARACTER)
    else if (Array.isArray(value)) this.budget.build(value.length * BYTES_PER_ITEM)
    else if (value instanceof Dict) this.budget.build(value.size * BYTES_PER_ITEM)
    return value
  }
}
