import type {Cursor} from './cursor.js'
import type {Link, Node, NodeOf} from './syntax.js'
import {fitsInteger, type RhaiValue} from './values.js'

/** Loosest first. */
const LEVELS = ['|| | ^', '&& &', '== !=', 'in !in', '< <= > >=', '??', '.. ..=', '+ -', '* / %', '**', '<< >>']
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((operator) => [operator, rank])))

export const COMPOUND_STARTS = ['{', 'if', 'switch', 'while', 'loop', 'do', 'for']

export abstract class ExpressionParser {
  /** Every variable named so far, from which a closure learns what to capture. */
  private readonly mentions: string[] = []

  constructor(protected readonly cursor: Cursor) {}

  protected abstract statement(): Node
  protected abstract compound(): Node
  protected abstract functionBody(parse?: () => Node): Node

  protected expression(minimum = 0): Node {
    const {cursor} = this
    return cursor.nested(() => {
      const first = cursor.sees('..', '..=') ? this.literal(0n) : this.unary()
      const rest: NodeOf<'binary'>['rest'] = []
      for (let rank; (rank = PRECEDENCE.get(cursor.token.text) ?? -1) >= minimum;) {
        const {text: operator, line} = cursor.next()
        rest.push({operator, operand: this.operand(operator, rank), line})
      }
      return rest.length > 0 ? {kind: 'binary', first, rest, line: first.line} : first
    })
  }

  protected parameters(closer: string): string[] {
    const names = this.cursor.list(closer, () => this.cursor.name())
    if (new Set(names).size < names.length) this.cursor.fail('Two parameters have the same name.')
    return names
  }

  private operand(operator: string, rank: number): Node {
    const {cursor} = this
    if (operator.startsWith('..') && cursor.sees(']', ')', ',', ';', '}', '=>')) return this.literal(2n ** 63n - 1n)
    if (operator === '??' && cursor.sees('break', 'continue', 'return', 'throw')) return this.statement()
    return this.expression(operator === '**' ? rank : rank + 1)
  }

  /** A whole number too large for an i64 is read as a float. */
  private literal(value: RhaiValue, line = this.cursor.token.line): Node {
    return {kind: 'literal', value: typeof value === 'bigint' && !fitsInteger(value) ? Number(value) : value, line}
  }

  private unary(): Node {
    const {cursor} = this
    if (!cursor.sees('-', '+', '!')) return this.chain(this.primary())
    const {text: operator, line} = cursor.next()
    const {value} = cursor.token
    if (operator === '-' && (typeof value === 'bigint' || typeof value === 'number')) {
      cursor.next()
      return this.chain(this.literal(-value, line))
    }
    return {kind: 'unary', operator, operand: cursor.nested(() => this.unary()), line}
  }

  private chain(root: Node): Node {
    const {cursor} = this
    const links: Link[] = []
    while (cursor.sees('.', '?.', '[', '?[')) {
      const {text, line} = cursor.next()
      const common = {line, optional: text.startsWith('?')}
      if (text.endsWith('[')) {
        links.push({kind: 'index', index: this.expression(), ...common})
        cursor.expect(']')
        continue
      }
      const name = cursor.name()
      if (cursor.accept('(')) links.push({kind: 'method', name, args: this.expressions(')'), ...common})
      else links.push({kind: 'property', name, ...common})
    }
    if (links.length === 0) return root
    return root.kind === 'chain'
      ? {...root, links: [...root.links, ...links]}
      : {kind: 'chain', root, links, line: root.line}
  }

  private expressions(closer: string): Node[] {
    return this.cursor.list(closer, () => this.expression())
  }

  private primary(): Node {
    const {cursor} = this
    const {kind, line} = cursor.token
    if (kind === 'literal') return this.literal(cursor.next().value, line)
    if (kind === 'piece') return this.interpolation(line)
    if (cursor.sees('true', 'false')) return this.literal(cursor.next().text === 'true', line)
    if (cursor.sees(...COMPOUND_STARTS)) return this.compound()
    if (cursor.sees('|', '||')) return this.closure(line)
    if (cursor.accept('[')) return {kind: 'array', items: this.expressions(']'), line}
    if (cursor.accept('#{')) return this.map(line)
    if (cursor.accept('this')) return {kind: 'variable', name: 'this', line}
    if (kind === 'word') return this.named(line)
    if (!cursor.accept('(')) cursor.expected('a value')
    const inner = cursor.sees(')') ? this.literal(null) : this.expression()
    cursor.expect(')')
    return inner
  }

  private named(line: number): Node {
    const {cursor} = this
    const path: string[] = []
    let name = cursor.name()
    for (; cursor.accept('::'); name = cursor.name()) path.push(name)
    const module = path.join('::') || undefined
    const inCallerScope = cursor.accept('!')
    if (inCallerScope || cursor.sees('(')) {
      cursor.expect('(')
      return {kind: 'call', name, module, args: this.expressions(')'), inCallerScope, line}
    }
    if (!module) this.mentions.push(name)
    return {kind: 'variable', name, module, line}
  }

  private interpolation(line: number): Node {
    const items: Node[] = []
    while (this.cursor.token.kind === 'piece') items.push(this.literal(this.cursor.next().value), this.compound())
    items.push(this.literal(this.cursor.next().value))
    return {kind: 'interpolation', items, line}
  }

  private map(line: number): Node {
    const {cursor} = this
    const entries = new Map<string, Node>()
    cursor.list('}', () => {
      const {kind, value} = cursor.token
      const isQuoted = kind === 'literal' && typeof value === 'string'
      const key = isQuoted ? value : cursor.name()
      if (isQuoted) cursor.next()
      if (entries.has(key)) cursor.fail(`The map has the key "${key}" twice.`)
      cursor.expect(':')
      entries.set(key, this.expression())
    })
    return {kind: 'map', entries, line}
  }

  private closure(line: number): Node {
    const parameters = this.cursor.next().text === '|' ? this.parameters('|') : []
    const start = this.mentions.length
    const body = this.functionBody()
    const mentions = [...new Set(this.mentions.slice(start))].filter((name) => !parameters.includes(name))
    return {kind: 'closure', definition: {name: `anon$${line}`, parameters, body}, mentions, line}
  }
}
