import {DEFAULT_LIMITS, type Limits} from '../../system/limits.js'
import {Cursor} from './cursor.js'
import {tokenize} from './lexer.js'
import {COMPOUND_STARTS, ExpressionParser} from './parse-expressions.js'
import type {Arm, FunctionDefinition, Node, NodeOf, Script} from './syntax.js'

const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '%=', '**=', '<<=', '>>=', '&=', '|=', '^=']
const TYPE_ALIASES = new Map([
  ['int', 'i64'],
  ['float', 'f64'],
])

/** Throws on the first syntax error. */
export function parseRhai(source: string, file: string, limits: Limits = DEFAULT_LIMITS): Script {
  return new Parser(new Cursor(tokenize(source, file), file, limits)).script()
}

function endsItself(node: Node): boolean {
  return node.kind === 'loop' ? !node.bodyFirst : ['block', 'if', 'switch', 'for', 'try'].includes(node.kind)
}

function isConstant(node: Node): boolean {
  if (node.kind === 'array') return node.items.every(isConstant)
  if (node.kind === 'map') return [...node.entries.values()].every(isConstant)
  if (node.kind !== 'binary') return node.kind === 'literal'
  return (
    isConstant(node.first) && node.rest.every(({operator, operand}) => operator.startsWith('..') && isConstant(operand))
  )
}

class Parser extends ExpressionParser {
  private inLoop = false

  script(): Script {
    const {cursor} = this
    const script: Script = {file: cursor.file, body: [], functions: []}
    const signatures = new Set<string>()
    while (cursor.token.kind !== 'end') {
      const {line} = cursor.token
      if (cursor.sees('fn', 'private')) {
        const definition = this.definition()
        const signature = [definition.thisType, definition.name, definition.parameters.length].join()
        if (signatures.has(signature)) cursor.fail(`The function "${definition.name}" is defined twice.`, line)
        signatures.add(signature)
        script.functions.push(definition)
      } else if (!cursor.accept(';')) {
        script.body.push(this.terminated(cursor.accept('export') ? this.export(line) : this.statement(), ''))
      }
    }
    return script
  }

  protected functionBody(parse = (): Node => this.statement()): Node {
    return this.within(false, parse)
  }

  protected compound(): Node {
    const {cursor} = this
    const {line} = cursor.token
    if (cursor.accept('if')) return this.if(line)
    if (cursor.accept('switch')) return this.switch(line)
    if (cursor.accept('for')) return this.for(line)
    if (cursor.accept('loop')) return {kind: 'loop', body: this.loopBody(), line}
    if (cursor.accept('while')) return {kind: 'loop', condition: this.expression(), body: this.loopBody(), line}
    if (!cursor.accept('do')) return this.block()
    const body = this.loopBody()
    const until = cursor.accept('until')
    if (!until) cursor.expect('while')
    return {kind: 'loop', body, bodyFirst: true, until, condition: this.expression(), line}
  }

  private within(inLoop: boolean, parse: () => Node): Node {
    const outer = this.inLoop
    this.inLoop = inLoop
    const node = parse()
    this.inLoop = outer
    return node
  }

  private loopBody(): Node {
    return this.within(true, () => this.block())
  }

  private block(): Node {
    const {cursor} = this
    const {line} = cursor.token
    const items: Node[] = []
    cursor.expect('{')
    while (!cursor.accept('}')) {
      if (cursor.token.kind === 'end') cursor.fail('This "{" is never closed.', line)
      if (!cursor.accept(';')) items.push(this.terminated(this.statement(), '}'))
    }
    return {kind: 'block', items, line}
  }

  private terminated(node: Node, closer: string): Node {
    if (!endsItself(node) && !this.cursor.sees(closer, '')) this.cursor.expect(';')
    return node
  }

  protected statement(): Node {
    const {cursor} = this
    const {line, text} = cursor.token
    if (cursor.sees(...COMPOUND_STARTS)) return cursor.nested(() => this.compound())
    if (cursor.sees('let', 'const')) return this.let(line)
    if (cursor.sees('fn', 'private', 'export')) cursor.fail(`"${text}" belongs at the top level of a script.`)
    if (cursor.accept('try')) return cursor.nested(() => this.try(line))
    if (cursor.accept('import'))
      return {kind: 'import', path: this.expression(), alias: cursor.accept('as') ? cursor.name() : undefined, line}
    if (text === 'break' || text === 'continue' || text === 'return' || text === 'throw') {
      if (!this.inLoop && cursor.sees('break', 'continue')) cursor.fail(`"${text}" belongs inside a loop.`)
      cursor.next()
      return {kind: text, value: cursor.sees(';', '}', ')', ']', ',', '') ? undefined : this.expression(), line}
    }
    const target = this.expression()
    if (!cursor.sees(...ASSIGNMENTS)) return target
    const isPath = target.kind === 'chain' && target.root.kind === 'variable' && target.links.at(-1)?.kind !== 'method'
    if (target.kind !== 'variable' && !isPath) cursor.fail('Only a variable or a part of one can be assigned to.')
    return {kind: 'assign', target, operator: cursor.next().text.slice(0, -1), value: this.expression(), line}
  }

  private let(line: number): NodeOf<'let'> {
    const {cursor} = this
    const constant = cursor.next().text === 'const'
    return {kind: 'let', constant, name: cursor.name(), value: cursor.accept('=') ? this.expression() : undefined, line}
  }

  private export(line: number): Node {
    const {cursor} = this
    if (cursor.sees('let', 'const')) return {...this.let(line), exported: true}
    const name = cursor.name()
    return {kind: 'export', name, alias: cursor.accept('as') ? cursor.name() : name, line}
  }

  private definition(): FunctionDefinition {
    const {cursor} = this
    const isPrivate = cursor.accept('private')
    cursor.expect('fn')
    const quoted = cursor.token.value
    if (typeof quoted === 'string') cursor.next()
    const first = typeof quoted === 'string' ? quoted : cursor.name()
    const thisType = cursor.accept('.') ? (TYPE_ALIASES.get(first) ?? first) : undefined
    const name = thisType === undefined ? first : cursor.name()
    cursor.expect('(')
    return {name, isPrivate, thisType, parameters: this.parameters(')'), body: this.functionBody(() => this.block())}
  }

  private if(line: number): Node {
    const branches: NodeOf<'if'>['branches'] = []
    do {
      branches.push({condition: this.expression(), body: this.block()})
      if (!this.cursor.accept('else')) return {kind: 'if', branches, line}
    } while (this.cursor.accept('if'))
    return {kind: 'if', branches, otherwise: this.block(), line}
  }

  private switch(line: number): Node {
    const {cursor} = this
    const subject = this.expression()
    const arms: Arm[] = []
    cursor.expect('{')
    while (!cursor.accept('}')) {
      if (arms.at(-1)?.patterns.length === 0) cursor.fail('The case "_" must be the last one.')
      const patterns = cursor.accept('_') ? [] : this.patterns()
      const guard = patterns.length > 0 && cursor.accept('if') ? this.expression() : undefined
      cursor.expect('=>')
      const body = this.statement()
      arms.push({patterns, guard, body})
      if (!cursor.accept(',') && !cursor.sees('}') && !endsItself(body)) cursor.expected('","')
    }
    return {kind: 'switch', subject, arms, line}
  }

  private patterns(): Node[] {
    const patterns: Node[] = []
    // Level 1 leaves "|" to part the alternatives.
    do patterns.push(this.expression(1))
    while (this.cursor.accept('|'))
    return patterns.every(isConstant) ? patterns : this.cursor.fail('A case of a switch must be a literal value.')
  }

  private for(line: number): Node {
    const {cursor} = this
    const [name, counter, extra] = cursor.accept('(') ? this.parameters(')') : [cursor.name()]
    if (!name || extra) return cursor.fail('Write "for item in" or "for (item, counter) in".')
    cursor.expect('in')
    return {kind: 'for', name, counter, source: this.expression(), body: this.loopBody(), line}
  }

  private try(line: number): Node {
    const {cursor} = this
    const body = this.block()
    cursor.expect('catch')
    const name = cursor.accept('(') ? cursor.name() : undefined
    if (name) cursor.expect(')')
    return {kind: 'try', body, name, handler: this.block(), line}
  }
}
