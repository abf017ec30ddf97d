import type {Filters, FilterScene} from './filter.js'
import type {Scope} from './scope.js'
import type {Chain, Comparison, Condition, FilterCall, Loop, Node} from './syntax.js'
import {fail} from '../../render-failure.js'
import {compare, contains, type Datum, equals, isScalar, isTruthy, print, type Table, wholeNumber} from './values.js'

export interface Surroundings extends FilterScene {
  filters: Filters
  callSupplied(call: FilterCall, input: Datum): Datum
}

const TESTS: Record<string, (left: Datum, right: Datum) => boolean> = {
  '==': equals,
  '!=': (left, right) => !equals(left, right),
  '<>': (left, right) => !equals(left, right),
  '<': (left, right) => compare(left, right) < 0,
  '>': (left, right) => compare(left, right) > 0,
  '<=': (left, right) => compare(left, right) <= 0,
  '>=': (left, right) => compare(left, right) >= 0,
  contains,
}

function positionTable(index: number, length: number): Table {
  return new Map<string, Datum>()
    .set('length', BigInt(length))
    .set('index0', BigInt(index))
    .set('index', BigInt(index + 1))
    .set('rindex0', BigInt(length - index - 1))
    .set('rindex', BigInt(length - index))
    .set('first', index === 0)
    .set('last', index === length - 1)
}

/** One pass over a parsed file. */
export class Interpreter {
  /** Of the node being rendered, for messages. */
  offset = 0
  private interrupt?: 'break' | 'continue'
  private lastChanged?: string
  private readonly cycles = new Map<string, number>()

  constructor(
    private readonly scope: Scope,
    private readonly surroundings: Surroundings,
  ) {}

  render(nodes: Node[]): string {
    const {budget} = this.surroundings
    let output = ''
    budget.step()
    for (const node of nodes) {
      this.offset = node.offset
      budget.step()
      output += this.node(node)
      budget.checkLength(output.length)
      if (this.interrupt) break
    }
    return output
  }

  private node(node: Node): string {
    const {scope} = this
    switch (node.kind) {
      case 'text':
        return node.text
      case 'output':
        return print(this.chain(node.chain))
      case 'assign':
        scope.assigned.set(node.name, this.chain(node.chain))
        return ''
      case 'capture':
        scope.assigned.set(node.name, this.accounted(this.render(node.body)))
        return ''
      case 'if':
      case 'unless': {
        const branch = node.branches.find(({condition}) => this.holds(condition) === (node.kind === 'if'))
        return this.render(branch?.body ?? node.otherwise)
      }
      case 'case': {
        const subject = scope.value(node.subject)
        const branch = node.branches.find(({values}) => values.some((value) => equals(scope.value(value), subject)))
        return this.render(branch?.body ?? node.otherwise)
      }
      case 'for':
      case 'tablerow':
        return this.loop(node)
      case 'ifchanged': {
        const text = this.render(node.body)
        return text === this.lastChanged ? '' : (this.lastChanged = text)
      }
      case 'cycle': {
        const index = this.cycles.get(node.group) ?? 0
        this.cycles.set(node.group, (index + 1) % node.values.length)
        return print(scope.value(node.values[index] ?? fail('cycles of one name differ in length')))
      }
      case 'increment':
      case 'decrement': {
        const before = scope.counters.get(node.name) ?? 0n
        scope.counters.set(node.name, node.kind === 'increment' ? before + 1n : before - 1n)
        return String(node.kind === 'increment' ? before : before - 1n)
      }
      case 'break':
      case 'continue':
        this.interrupt = node.kind
        return ''
      case 'include':
        return fail(`a cargo-generate template cannot include "${print(scope.value(node.file))}"`)
    }
  }

  private chain({input, filters: calls}: Chain): Datum {
    const {scope, surroundings} = this
    let value = scope.value(input)
    for (const call of calls) {
      const args = call.args.map((argument) => scope.value(argument))
      const apply = surroundings.filters.get(call.name)?.apply
      scope.hasRunScript ||= !apply
      value = this.accounted(apply ? apply(value, args, surroundings) : surroundings.callSupplied(call, value))
    }
    return value
  }

  private accounted(value: Datum): Datum {
    const {budget} = this.surroundings
    if (typeof value === 'string') budget.build(value.length)
    else if (Array.isArray(value)) budget.buildList(value)
    budget.checkTime()
    return value
  }

  private holds(condition: Condition): boolean {
    return condition.some((comparisons) => comparisons.every((comparison) => this.passes(comparison)))
  }

  private passes({left, test}: Comparison): boolean {
    const {scope} = this
    this.surroundings.budget.step()
    if (!test) return isTruthy(scope.probe(left) ?? null)
    return TESTS[test.operator]?.(scope.value(left), scope.value(test.right)) ?? false
  }

  /** A range is never spelt out, so it takes no memory. */
  private source({over}: Loop): {size: number; at: (index: number) => Datum} {
    const {scope} = this
    if (over.kind === 'range') {
      const [from, to] = [wholeNumber(scope.value(over.from)), wholeNumber(scope.value(over.to))]
      this.surroundings.budget.checkItems(to - from)
      return {size: Math.max(to - from + 1, 0), at: (index) => BigInt(from + index)}
    }
    const value = scope.value(over)
    if (isScalar(value)) fail(`"${print(value).slice(0, 40)}" is no list to loop over`)
    const items: Datum[] = Array.isArray(value) ? value : value instanceof Map ? [...value] : []
    return {size: items.length, at: (index) => items[index] ?? null}
  }

  private loop(loop: Loop): string {
    const {scope} = this
    const {size, at} = this.source(loop)
    const option = (name: keyof Loop['options']): number | undefined => {
      const given = loop.options[name] && wholeNumber(scope.value(loop.options[name]))
      return given !== undefined && given < 0 ? Infinity : given
    }
    const [cols, limit, skipped] = [option('cols'), option('limit'), Math.min(option('offset') ?? 0, size)]
    // A limit that reaches past the end is filled up with nil.
    const length = limit === undefined ? size - skipped : Math.min(limit, size)
    if (length === 0) return this.render(loop.otherwise)

    const parent = scope.probe({kind: 'variable', name: 'forloop', path: [], offset: 0}) ?? null
    let output = ''
    for (let index = 0; index < length; index++) {
      const place = skipped + (loop.reversed ? length - index - 1 : index)
      const position = positionTable(index, length)
      const frame: Table = new Map([[loop.kind === 'for' ? 'forloop' : 'tablerow', position]])
      scope.frames.push(frame.set(loop.name, place < size ? at(place) : null))
      if (loop.kind === 'for') position.set('parentloop', parent)
      output += loop.kind === 'for' ? this.render(loop.body) : this.cell(loop, position, index, cols ?? length)
      scope.frames.pop()
      this.surroundings.budget.checkLength(output.length)
      if (loop.kind === 'tablerow') continue
      const {interrupt} = this
      this.interrupt = undefined
      if (interrupt === 'break') break
    }
    return output
  }

  private cell(loop: Loop, position: Table, index: number, cols: number): string {
    const column = cols === 0 ? fail('a table needs at least one column') : index % cols
    const endsRow = column === cols - 1 || position.get('last') === true
    position
      .set('col0', BigInt(column))
      .set('col', BigInt(column + 1))
      .set('col_first', column === 0)
      .set('col_last', endsRow)
    const opening = column === 0 ? `<tr class="row${Math.floor(index / cols) + 1}">` : ''
    return `${opening}<td class="col${column + 1}">${this.render(loop.body)}</td>${endsRow ? '</tr>' : ''}`
  }
}
