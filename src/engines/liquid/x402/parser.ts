import {
  CaseTag,
  type Context,
  type Emitter,
  IfTag,
  type Liquid,
  Output,
  ParseError,
  Parser,
  type Template,
  Tokenizer,
  type TopLevelToken,
  TypeGuards,
  UnlessTag,
  Value,
} from 'liquidjs'
import {templateError} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {nearest} from '../../../system/nearest.js'
import type {CountToken} from '../../tokens.js'
import {RAW_ADVICE} from '../errors.js'
import {peek} from './context.js'
import {type DollarReading, readDollar} from './dollar.js'
import {applyStrictness, checkWellFormed} from './values.js'

type OutputToken = ConstructorParameters<typeof Output>[0]

export interface ParserOptions {
  limits: Limits
  explainUnset?: (name: string) => string | undefined
}

export function isConditional(template: Template): boolean {
  return template instanceof IfTag || template instanceof UnlessTag || template instanceof CaseTag
}

/** Reads foreign `${{ … }}` expressions as text. */
class DollarTokenizer extends Tokenizer {
  constructor(
    private readonly countToken: CountToken,
    ...rest: ConstructorParameters<typeof Tokenizer>
  ) {
    super(...rest)
  }

  override readTopLevelToken(options: Liquid['options']): TopLevelToken {
    const token = super.readTopLevelToken(options)
    this.countToken()
    // liquidjs reads a tag's words later, with tokenizers of its own.
    if (!TypeGuards.isHTMLToken(token))
      for (const words = /\w+|[^\s{}%]/g, tag = token.getText(); words.test(tag);) this.countToken()
    return token
  }

  override readHTMLToken(stops: string[]): ReturnType<Tokenizer['readHTMLToken']> {
    const begin = this.p
    const opening = /\{[{%]/g
    opening.lastIndex = begin
    let match
    while ((match = opening.exec(this.input))) {
      const reading = match[0] === '{{' && this.input[match.index - 1] === '$' && readDollar(this.input, match.index)
      if (!reading || reading.kind !== 'foreign') break
      opening.lastIndex = reading.end
    }
    // liquidjs does not export the token's class, so it makes an empty one that is then stretched.
    this.p = match?.index ?? this.N
    return Object.assign(super.readHTMLToken(stops), {begin})
  }
}

/** `${{ name }}` or `${{ name.path }}`: our value if we have one, and otherwise someone else's expression. */
export class DollarOutput extends Output {
  constructor(
    token: OutputToken,
    liquid: Liquid,
    readonly reading: Extract<DollarReading, {kind: 'path'}>,
    private readonly options: ParserOptions,
  ) {
    super(token, liquid)
  }

  override *render(context: Context, emitter: Emitter): IterableIterator<unknown> {
    if (this.isOurs(context)) yield super.render(context, emitter)
    else emitter.write(this.token.getText())
  }

  private isOurs(context: Context): boolean {
    const {name, isContext, hasProperties} = this.reading
    const value = peek(context, [name])
    if (!isContext) {
      if (value !== undefined || !hasProperties || this.options.explainUnset?.(name)) return true
      // Only a list or table has properties, so only such a name can have been misspelt here.
      const tables = Object.entries(context.getAll()).filter(([, known]) => typeof known === 'object')
      return (
        nearest(
          name,
          tables.map(([key]) => key),
        ).length > 0
      )
    }
    const {content} = this.token
    const couldBeOurs = !hasProperties || (typeof value === 'object' && peek(context, content.split('.')) !== undefined)
    if (value === undefined || !couldBeOurs) return false
    throw templateError({
      code: 'ambiguous-expression',
      message: `$${this.token.getText()} could mean the variable "${name}" or the workflow context of that name.`,
      fix: `For the variable, write {{ "$" }}{{ ${content} }}. For the workflow's expression, ${RAW_ADVICE}.`,
    })
  }
}

/** liquidjs's parser, made to refuse what it would pass over. One for each text. */
export class StrictParser extends Parser {
  private depth = 0

  constructor(
    private readonly engine: Liquid,
    private readonly options: ParserOptions,
    private readonly file: string,
    private readonly countToken: CountToken,
  ) {
    super(engine)
  }

  override parse(text: string): Template[] {
    const {options} = this.engine
    const tokens = new DollarTokenizer(this.countToken, text, options.operators, this.file).readTopLevelTokens(options)
    // Tags take their tokens with shift(), which is quadratic on a long array.
    return this.parseTokens(Object.assign(tokens.reverse(), {shift: tokens.pop}))
  }

  override parseToken(token: TopLevelToken, remaining: TopLevelToken[]): ReturnType<Parser['parseToken']> {
    if (TypeGuards.isHTMLToken(token)) return super.parseToken(token, remaining)
    const {limits} = this.options
    if (this.depth++ > limits.depth) throw new ParseError(limitError(limits, 'depth', `Nesting in ${this.file}`), token)
    const template = this.parseDollar(token) ?? super.parseToken(token, remaining)
    this.depth--
    for (const argument of (template as Template).arguments?.() ?? []) {
      if (!(argument instanceof Value)) continue
      checkWellFormed(argument)
      applyStrictness(argument, isConditional(template))
    }
    return template
  }

  private parseDollar(token: TopLevelToken): DollarOutput | undefined {
    if (!TypeGuards.isOutputToken(token) || token.input[token.begin - 1] !== '$') return undefined
    const reading = readDollar(token.input, token.begin)
    return reading.kind === 'path' ? new DollarOutput(token, this.engine, reading, this.options) : undefined
  }
}
