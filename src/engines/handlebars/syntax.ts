import Handlebars from 'handlebars'
import {type Location, messageOf, templateError, type X402Error} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'
import type {Budget} from '../budget.js'
import {tokenCounter} from '../tokens.js'
import {checkBounds} from './bounds.js'
import {BLOCK_HELPERS, HELPERS} from './helpers.js'
import {mask, unmask} from './masking.js'

export interface Path {
  kind: 'path'
  /** Empty for `this`. */
  parts: string[]
  /** How many times it starts with `../`. */
  up: number
  /** Starts with `@`. */
  isData: boolean
  line: number
}

export interface Call {
  kind: 'call'
  helper: string
  params: Term[]
  line: number
}

export type Term = Path | Call | {kind: 'literal'; value: string | number | boolean | null}

export type Node =
  | {kind: 'text'; text: string}
  | {kind: 'output'; term: Term; isEscaped: boolean}
  | {
      kind: 'block'
      helper: string
      subject?: Term
      names: string[]
      includesZero: boolean
      body: Node[]
      otherwise: Node[]
    }

export const ESCAPE_ADVICE = 'If it is meant as plain text, write \\{{ for {{.'

type StripKey = 'strip' | 'openStrip' | 'closeStrip'

interface Trim {
  start?: boolean
  end?: boolean
  /** In `{{{{raw}}}}`, where the parser leaves `\{{` as it is. */
  isRaw?: boolean
}

function refusal(code: string, message: string, fix: string, at: Location): X402Error {
  return templateError({code, message, fix: `${fix} ${ESCAPE_ADVICE}`.trim(), ...at})
}

/** The crate reads a string as JSON does; the parser only undoes `\"`. */
function stringValue(parsed: string): string {
  const escapes = /\\([\\/bfnrt]|u[\da-fA-F]{4})/g
  return unmask(parsed).replaceAll(escapes, (escape) => JSON.parse(`"${escape}"`) as string)
}

function stripsOf(statement?: hbs.AST.Statement): Partial<hbs.AST.StripFlags> {
  const {strip, openStrip, closeStrip} = (statement ?? {}) as {[key in StripKey]?: hbs.AST.StripFlags}
  return strip ?? {open: openStrip?.open, close: closeStrip?.close}
}

/** Turns the library's tree into ours, with `~` applied and nothing else trimmed, as the Rust crate has it. */
class Converter {
  constructor(
    private readonly file: string,
    private readonly budget: Budget,
  ) {}

  program(program: hbs.AST.Program | undefined, trim: Trim, depth: number): Node[] {
    const body = program?.body ?? []
    let isTrimming = trim.start
    return body.flatMap((statement, index): Node[] => {
      if (statement.type !== 'ContentStatement') {
        // A `~` reaches past comments.
        isTrimming = stripsOf(statement).close || (isTrimming && statement.type === 'CommentStatement')
        return this.tag(statement, depth)
      }
      let text = unmask((statement as hbs.AST.ContentStatement).value)
      if (trim.isRaw) text = text.replaceAll('\\{{', '{{')
      if (isTrimming) text = text.trimStart()
      if (index === body.length - 1 ? trim.end : stripsOf(body[index + 1]).open) text = text.trimEnd()
      return [{kind: 'text', text}]
    })
  }

  private at({loc}: hbs.AST.Node): {file: string; line: number} {
    return {file: this.file, line: loc.start.line}
  }

  private unsupported(what: string, fix: string, node: hbs.AST.Node): X402Error {
    return refusal('unsupported-construct', `${what} are not supported.`, fix, this.at(node))
  }

  private tag(statement: hbs.AST.Statement, depth: number): Node[] {
    if (statement.type === 'CommentStatement') return []
    if (statement.type === 'BlockStatement') return [this.block(statement as hbs.AST.BlockStatement, depth + 1)]
    if (statement.type !== 'MustacheStatement')
      throw this.unsupported('Partials and decorators', 'Write the text out in its place.', statement)
    const mustache = statement as hbs.AST.MustacheStatement
    return [{kind: 'output', term: this.call(mustache, depth), isEscaped: mustache.escaped}]
  }

  private block(block: hbs.AST.BlockStatement, depth: number): Node {
    if (depth > this.budget.limits.depth) throw this.budget.exceeded('depth')
    const {path, params, openStrip, inverseStrip, closeStrip} = block
    const {program, inverse, hash} = block as Partial<hbs.AST.BlockStatement>
    const helper = this.helperName(path, BLOCK_HELPERS)
    if (!program || (inverse as {chained?: boolean} | undefined)?.chained)
      throw this.unsupported('{{else if}} and {{^name}}', 'Nest an {{#if}} or {{#unless}} block.', block)
    if (!params[0] && helper !== 'raw')
      throw refusal('template-syntax', `{{#${helper}}} needs a value.`, 'Name a variable after it.', this.at(block))
    // The crate drops the space that starts a four-brace block, which has no flags for `~`.
    const isRaw = !('open' in openStrip)
    return {
      kind: 'block',
      helper,
      subject: params[0] && this.term(params[0], depth),
      names: program.blockParams ?? [],
      includesZero:
        hash?.pairs.some(({key, value}) => key === 'includeZero' && (value as hbs.AST.BooleanLiteral).value === true) ??
        false,
      body: this.program(
        program,
        {isRaw, start: isRaw || openStrip.close, end: (inverse ? inverseStrip : closeStrip).open},
        depth,
      ),
      otherwise: inverse ? this.program(inverse, {start: inverseStrip.close, end: closeStrip.open}, depth) : [],
    }
  }

  private helperName(path: hbs.AST.Node, known: string[]): string {
    const name = String((path as hbs.AST.PathExpression).original)
    if (known.includes(name)) return name
    throw refusal(
      'unknown-helper',
      `There is no helper named "${name}".`,
      didYouMean(name, known).trim(),
      this.at(path),
    )
  }

  private call(node: hbs.AST.MustacheStatement | hbs.AST.SubExpression, depth: number): Term {
    if (depth > this.budget.limits.depth) throw this.budget.exceeded('depth')
    if (node.params.length === 0) return this.term(node.path, depth)
    const helper = this.helperName(node.path, Object.keys(HELPERS))
    return {kind: 'call', helper, params: node.params.map((it) => this.term(it, depth)), line: node.loc.start.line}
  }

  private term(node: hbs.AST.Expression, depth: number): Term {
    this.budget.step()
    if (node.type === 'SubExpression') return this.call(node as hbs.AST.SubExpression, depth + 1)
    if (node.type === 'PathExpression') {
      const {parts, depth: up, data: isData} = node as hbs.AST.PathExpression
      return {kind: 'path', parts, up, isData, line: node.loc.start.line}
    }
    const {value = null} = node as {value?: string | number | boolean | null}
    return {kind: 'literal', value: typeof value === 'string' ? stringValue(value) : value}
  }
}

function syntaxError(error: unknown, file: string): X402Error {
  const [first = '', ...rest] = messageOf(error).split('\n')
  const line = (error as {lineNumber?: number}).lineNumber ?? Number(/on line (\d+)/.exec(first)?.[1] ?? 1)
  const isUnclosed = rest.at(-1)?.endsWith("got 'EOF'")
  const reason =
    rest.length === 0
      ? first.replace(/ - \d+:\d+$/, '')
      : isUnclosed
        ? 'a tag or block is never closed'
        : 'a tag cannot be read'
  return refusal('template-syntax', `This is not valid Handlebars: ${reason}.`, 'Correct the tag.', {file, line})
}

export function parse(text: string, file: string, budget: Budget): Node[] {
  if (!text.includes('{{')) return [{kind: 'text', text}]
  // The lexer is slow, and this refuses most long texts without it.
  const countOpening = tokenCounter(budget.limits, file)
  for (let at = text.indexOf('{{'); at !== -1; at = text.indexOf('{{', at + 2)) countOpening()
  const masked = mask(text)
  checkBounds(masked, budget, tokenCounter(budget.limits, file))
  let program: hbs.AST.Program
  try {
    program = Handlebars.parseWithoutProcessing(masked)
  } catch (error) {
    throw syntaxError(error, file)
  }
  return new Converter(file, budget).program(program, {}, 0)
}
