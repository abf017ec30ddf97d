import type {Token} from './lexer.js'
import type {Chain, Comparison, Condition, Loop, Operand} from './syntax.js'
import {print} from './values.js'

const OPERATORS = new Set(['==', '!=', '<>', '<', '>', '<=', '>=', 'contains'])

function spell(operand: Operand): string {
  if (operand.kind === 'variable') return operand.name + operand.path.map((key) => `[${spell(key)}]`).join('')
  return typeof operand.value === 'string' ? `"${operand.value}"` : print(operand.value)
}

/** Reads what follows a tag's name. */
export class Arguments {
  private index = 0

  constructor(
    private readonly tokens: Token[],
    private readonly refuse: (reason: string) => never,
  ) {}

  private get next(): Token | undefined {
    return this.tokens[this.index]
  }

  end(): void {
    if (this.next) this.expected('the end of the tag')
  }

  expect(text: string): void {
    if (!this.take(text)) this.expected(`"${text}"`)
  }

  chain(): Chain {
    const token = this.next
    if (token?.kind !== 'chain') return this.expected('a value')
    this.index++
    return token
  }

  operand(): Operand {
    if (this.next?.kind === 'chain' && this.next.filters.length > 0) this.expected('a value without filters')
    return this.chain().input
  }

  name(): string {
    const operand = this.operand()
    if (operand.kind === 'variable' && operand.path.length === 0) return operand.name
    this.index--
    return this.expected('a name')
  }

  condition(): Condition {
    return this.list(['or'], () => this.list(['and'], () => this.comparison()))
  }

  alternatives(): Operand[] {
    return this.list(['or', ','], () => this.operand())
  }

  loop(kind: Loop['kind']): Omit<Loop, 'body' | 'otherwise'> {
    const name = this.name()
    this.expect('in')
    const range = this.next?.kind === 'range' ? this.next : undefined
    if (range) this.index++
    const loop = {kind, name, over: range ?? this.operand(), options: {} as Loop['options'], reversed: false}
    const options = kind === 'for' ? (['limit', 'offset'] as const) : (['limit', 'offset', 'cols'] as const)
    for (;;) {
      const option = options.find((candidate) => this.take(candidate))
      if (option) {
        this.expect(':')
        loop.options[option] = this.operand()
      } else if (kind === 'for' && this.take('reversed')) loop.reversed = true
      else return loop
    }
  }

  cycle(): {group: string; values: Operand[]} {
    let group = ''
    if (this.tokens[1]?.text === ':') {
      const label = this.operand()
      group = label.kind === 'literal' ? print(label.value) : label.name
      this.index++
    }
    const values = [this.operand()]
    while (this.take(',') && this.next) values.push(this.operand())
    return {group: group || values.map(spell).join('-'), values}
  }

  /** The file's name. What is passed to it does not matter, as no file can be included. */
  partial(kind: 'include' | 'render'): Operand {
    const file = this.operand()
    if (kind === 'render' && (this.take('with') || this.take('for'))) {
      this.index++
      this.expect('as')
      this.name()
    }
    if (kind === 'render' && this.next) this.expect(',')
    while (this.next) {
      this.name()
      this.expect(':')
      this.operand()
      if (!this.take(',')) break
    }
    return file
  }

  private comparison(): Comparison {
    const left = this.operand()
    const operator = this.next?.text ?? ''
    if (!OPERATORS.has(operator)) return {left}
    this.index++
    return {left, test: {operator, right: this.operand()}}
  }

  private list<T>(separators: string[], read: () => T): T[] {
    const items = [read()]
    while (separators.some((separator) => this.take(separator))) items.push(read())
    return items
  }

  private take(text: string): boolean {
    const found = this.next?.text === text
    if (found) this.index++
    return found
  }

  private expected(what: string): never {
    return this.refuse(`expected ${what}${this.next ? `, found "${this.next.text.slice(0, 40)}"` : ''}`)
  }
}
