import {isX402Error} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {tokenCounter} from '../../tokens.js'
import {lookUp} from '../python/call.js'
import {refuse} from '../python/values.js'
import {syntaxError, unknownName} from '../runtime.js'
import {lex} from './lexer.js'
import {Parser} from './parser.js'
import {ExpressionWriter, localName, type Purpose, type Step} from './program.js'
import type {Settings} from './settings.js'
import {constant, type Expression, nameNode, operand, type Target} from './syntax.js'

/** What a template reads and names, noted on the way for `inspect`. */
export interface Outline {
  reads: {expression: Expression; purpose: Purpose; conditional: boolean}[]
  locals: Set<string>
}

interface OpenBlock {
  name: string
  line: number
  /** What its end tag becomes. */
  closing: string
  /** Set on a loop that has a `break` or `continue`, or has come to its `else`. */
  exits?: boolean
  otherwise?: boolean
  id: number
}

const CAPTURED = 'captured__'
const tag = (text: string): string => `{% ${text} %}`
const run = (call: string): string => `{% if ${call} %}{% endif %}`

/** Rewrites one Jinja2 template, line for line, into one for minijinja whose expressions are steps of ours. */
export class Rewriter {
  readonly outline: Outline = {reads: [], locals: new Set(['loop', 'caller', 'self', 'super'])}
  private readonly open: OpenBlock[] = []
  private readonly writer: ExpressionWriter

  private readonly statements: Record<string, (parser: Parser) => string> = {
    if: (parser) => this.begin('if', parser, tag('endif')) + tag(`if ${this.write('test', parser.expressions(false))}`),
    elif: (parser) =>
      this.branch(parser, 'elif', ['if']) && tag(`elif ${this.write('test', parser.expressions(false))}`),
    else: (parser) => this.otherwise(parser),
    for: (parser) => this.loop(parser),
    break: (parser) => this.exit(parser, 'break'),
    continue: (parser) => this.exit(parser, 'continue'),
    set: (parser) => this.assign(parser),
    with: (parser) => this.scope(parser),
    do: (parser) => run(this.write('value', parser.expressions())),
    print: (parser) => this.print(parser.expressions()),
    filter: (parser) =>
      this.capture('filter', parser, parser.filter(nameNode(CAPTURED, parser.line)), (node) => this.print(node)),
    macro: (parser) => this.macro(parser),
    call: (parser) => this.callBlock(parser),
    block: (parser) => this.block(parser),
    extends: (parser) => tag(`extends ${this.write('file', parser.expression())}`),
    include: (parser) => this.include(parser),
    import: (parser) => this.importModule(parser),
    from: (parser) => this.importNames(parser),
    now: (parser) => this.now(parser),
    autoescape: (parser) =>
      parser.skip('false') || parser.skip('False')
        ? this.begin('autoescape', parser, tag('endwith')) + tag('with')
        : refuse('{% autoescape true %}'),
  }

  constructor(
    private readonly file: string,
    private readonly steps: Step[],
    private readonly limits: Limits,
  ) {
    this.writer = new ExpressionWriter(steps, file)
  }

  rewrite(text: string, settings: Settings, countToken = tokenCounter(this.limits, this.file)): string {
    let [output, line] = ['', 1]
    for (const piece of lex(text, this.file, settings, countToken)) {
      if (piece.kind === 'text') {
        output += this.writer.text(piece.text)
        continue
      }
      const place = {file: this.file, line: piece.line}
      if (piece.line > line) output += `{#${'\n'.repeat(piece.line - line)}#}`
      line = piece.line
      try {
        const parser = new Parser(piece.tokens, place, this.limits)
        output += piece.kind === 'output' ? this.print(parser.expressions()) : this.statement(parser)
        parser.finish()
      } catch (error) {
        if (error instanceof RangeError) throw limitError(this.limits, 'depth', 'The expression', place)
        throw isX402Error(error) && error.line === undefined ? Object.assign(error, place) : error
      }
    }
    const unclosed = this.open.at(-1)
    if (unclosed)
      throw syntaxError(`"${unclosed.name}" has no "end${unclosed.name}"`, {file: this.file, line: unclosed.line})
    return output
  }

  private statement(parser: Parser): string {
    const name = parser.name()
    if (name.startsWith('end')) return this.end(parser, name.slice('end'.length))
    const statement = lookUp(this.statements, name)
    if (!statement) throw unknownName('tag', name, Object.keys(this.statements))
    const written = statement(parser)
    // Jinja2 lets a Python programmer's colon pass.
    if (['if', 'elif', 'else', 'for', 'macro', 'block', 'with'].includes(name)) parser.skip(':')
    return written
  }

  private write(purpose: Purpose, expression: Expression, target?: Target): string {
    this.outline.reads.push({expression, purpose, conditional: this.open.some(({name}) => name === 'if')})
    return this.writer.write(purpose, expression, target)
  }

  private print(expression: Expression): string {
    return `{{ ${this.write('print', expression)}|safe }}`
  }

  private declare(target: Target): string {
    if (Array.isArray(target)) return `(${target.map((part) => `${this.declare(part)},`).join(' ')})`
    this.outline.locals.add(target)
    return localName(target)
  }

  private begin(name: string, {line}: Parser, closing: string): '' {
    const depth = this.open.push({name, line, closing, id: this.steps.length})
    if (depth > this.limits.depth) throw limitError(this.limits, 'depth', 'The nesting of tags')
    return ''
  }

  private end(parser: Parser, name: string): string {
    const block = this.open.pop()
    if (block?.name !== name) {
      return parser.reject(`"end${name}" stands where ${block ? `"end${block.name}" is due` : 'nothing is open'}`)
    }
    if (name === 'block' && !parser.done) parser.name()
    if (!block.exits) return block.closing
    return (
      (block.otherwise ? '' : run(`${block.id}|resume('continue')`)) +
      block.closing +
      run(`${block.id}|resume('break')`)
    )
  }

  private branch(parser: Parser, name: string, owners: string[]): OpenBlock {
    const block = this.open.at(-1)
    return block && owners.includes(block.name) && !block.otherwise ? block : parser.reject(`"${name}" is out of place`)
  }

  private otherwise(parser: Parser): string {
    const block = this.branch(parser, 'else', ['if', 'for'])
    block.otherwise = true
    if (block.name === 'if') return tag('elif 0|running')
    return (block.exits ? run(`${block.id}|resume('continue')`) : '') + tag('endwith') + tag('else') + tag('with')
  }

  /** The `with` gives each round a scope of its own, as it has in Jinja2. */
  private loop(parser: Parser): string {
    const target = parser.target()
    parser.expect('in')
    let head = `for ${this.declare(target)} in ${this.write('items', parser.expressions(false), target)}`
    if (parser.skip('if')) head += ` if ${this.write('test', parser.expression())}`
    if (parser.skip('recursive')) head += Array.isArray(target) ? refuse('a recursive loop over pairs') : ' recursive'
    return this.begin('for', parser, tag('endwith') + tag('endfor')) + tag(head) + tag('with')
  }

  /** This minijinja has no loop controls, so the steps do nothing until the loop resumes them. */
  private exit(parser: Parser, kind: string): string {
    const loop = this.open.findLast(({name, otherwise}) => name === 'for' && !otherwise)
    if (!loop) return parser.reject(`"${kind}" stands outside a loop`)
    loop.exits = true
    return run(`${loop.id}|pause('${kind}')`)
  }

  private assign(parser: Parser): string {
    const {line} = parser
    const target = parser.target()
    const attribute = parser.skip('.') ? parser.name() : undefined
    const store = (value: Expression): string => {
      if (attribute === undefined) return tag(`set ${this.declare(target)} = ${this.write('value', value, target)}`)
      const operands = [nameNode(String(target), line), value]
      return run(this.write('value', {kind: 'assignment', name: attribute, operands, line}))
    }
    if (!parser.skip('=')) return this.capture('set', parser, nameNode(CAPTURED, line), store)
    // Calls of anything but a macro are ours to make.
    if (typeof target === 'string') this.writer.functions.add(target)
    return store(parser.expressions())
  }

  private capture(name: string, parser: Parser, start: Expression, use: (captured: Expression) => string): string {
    let node = start
    while (parser.skip('|')) node = parser.filter(node)
    const closing = tag('endwith') + tag('endset') + use(node)
    return this.begin(name, parser, closing) + tag(`set ${this.declare(CAPTURED)}`) + tag('with')
  }

  private scope(parser: Parser): string {
    const targets: Target[] = []
    const operands: Expression[] = []
    while (!parser.done && (targets.length === 0 || parser.skip(','))) {
      targets.push(parser.target())
      parser.expect('=')
      operands.push(parser.expression())
    }
    // Assigned at once, since no value sees the names beside it.
    const values = this.write('value', {kind: 'tuple', operands, line: parser.line}, targets)
    const assignment = targets.length > 0 ? tag(`set ${this.declare(targets)} = ${values}`) : ''
    return this.begin('with', parser, tag('endwith')) + tag('with') + assignment
  }

  /** Defaults are set in the body, where they see the parameters before them. */
  private parameters(parser: Parser): {names: string; defaults: string} {
    let defaults = ''
    const parameter = (): string => {
      const name = this.declare(parser.name())
      if (parser.skip('='))
        defaults += tag(`set ${name} = ${name} if ${name} is defined else ${this.write('value', parser.expression())}`)
      return name
    }
    parser.expect('(')
    const names = `(${parser.listed(')', parameter).join(', ')})`
    return {names, defaults}
  }

  private macro(parser: Parser): string {
    const name = this.declare(parser.name())
    const {names, defaults} = this.parameters(parser)
    return this.begin('macro', parser, tag('endmacro')) + tag(`macro ${name}${names}`) + defaults
  }

  private callBlock(parser: Parser): string {
    const {names = '', defaults = ''} = parser.sees('(') ? this.parameters(parser) : {}
    const call = parser.expression()
    if (!this.writer.isMacroCall(call)) return parser.reject('"call" needs the call of a macro')
    this.outline.reads.push({expression: call, purpose: 'print', conditional: false})
    return this.begin('call', parser, tag('endcall')) + tag(`call${names} ${this.writer.macroCall(call)}`) + defaults
  }

  private block(parser: Parser): string {
    const name = localName(parser.name())
    parser.skip('scoped')
    if (parser.skip('required')) refuse('a required block')
    return this.begin('block', parser, tag('endblock')) + tag(`block ${name}`)
  }

  private skipContext(parser: Parser): boolean {
    return parser.skip('with', 'context') || parser.skip('without', 'context')
  }

  private include(parser: Parser): string {
    const name = parser.expression()
    const file = this.write(parser.skip('ignore', 'missing') ? 'optional_file' : 'file', name)
    if (parser.skip('without', 'context')) refuse('an include without context')
    this.skipContext(parser)
    return (
      tag(`with file__ = ${file}`) +
      tag('if file__') +
      run('1|descend') +
      tag('include file__') +
      run('(-1)|descend') +
      tag('endif') +
      tag('endwith')
    )
  }

  private importModule(parser: Parser): string {
    const file = this.write('file', parser.expression())
    parser.expect('as')
    const name = parser.name()
    this.skipContext(parser)
    this.writer.modules.add(name)
    return tag(`import ${file} as ${this.declare(name)}`)
  }

  private importNames(parser: Parser): string {
    const file = this.write('file', parser.expression())
    const names: string[] = []
    parser.expect('import')
    while (!this.skipContext(parser) && (names.length === 0 || parser.skip(','))) {
      const name = parser.name()
      names.push(`${localName(name)} as ${this.declare(parser.skip('as') ? parser.name() : name)}`)
    }
    return tag(`from ${file} import ${names.join(', ')}`)
  }

  /** `{% now 'utc' + 'hours=2', '%Y' %}` is a call of the filter that bears the tag's name. */
  private now(parser: Parser): string {
    const {line} = parser
    const zone = parser.expression()
    const format = parser.skip(',') ? parser.expression() : constant(null, line)
    const operands =
      zone.kind === 'arithmetic' && '+-'.includes(zone.operator)
        ? [operand(zone), format, constant(zone.operator, line), operand(zone, 1)]
        : [zone, format]
    return this.print({kind: 'filter', name: '{% now %}', labels: operands.slice(1).map(() => ''), operands, line})
  }
}
