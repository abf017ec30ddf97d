import {isX402Error, type Location} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {syntaxError, unknownName} from '../errors.js'
import {lineFinder} from '../../source.js'
import {tokenCounter} from '../../tokens.js'
import {Arguments} from './arguments.js'
import type {Filters} from './filter.js'
import {type Element, Lexer} from './lexer.js'
import type {Chain, Node} from './syntax.js'

type Tag = Extract<Element, {kind: 'tag'}>

const BLOCKS = ['if', 'unless', 'case', 'for', 'tablerow', 'capture', 'ifchanged', 'raw', 'comment']
const TAGS = [...BLOCKS, 'assign', 'cycle', 'increment', 'decrement', 'break', 'continue', 'include', 'render']
const DIVIDERS = ['else', 'elsif', 'when', ...BLOCKS.map((name) => `end${name}`)]

/** Accepts what the liquid crate accepts, and refuses the rest with a file and a line. */
export class Parser {
  private readonly lexer: Lexer
  private depth = 0
  private findLine?: (offset: number) => number

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly filters: Filters,
    private readonly limits: Limits,
  ) {
    this.lexer = new Lexer(text, (depth, offset) => this.checkDepth(depth, offset), tokenCounter(limits, file))
  }

  parse(): Node[] {
    const nodes: Node[] = []
    for (let element; (element = this.lexer.next());) nodes.push(this.node(element))
    return nodes
  }

  locate(offset: number): Required<Location> {
    return {file: this.file, line: (this.findLine ??= lineFinder(this.text))(offset)}
  }

  private node(element: Element): Node {
    const {offset} = element
    if (element.kind === 'text') return {kind: 'text', text: this.text.slice(element.begin, element.end), offset}
    if (element.kind === 'output') return {kind: 'output', chain: this.checked(element.chain), offset}
    if (element.kind !== 'tag') {
      const shown = /^.*?(?:[%}]\}|$)/m.exec(this.text.slice(offset, offset + 60))?.[0]
      return this.refuse(`${shown} cannot be read`, offset)
    }
    try {
      this.checkDepth(this.depth++, offset)
      return this.tag(element)
    } finally {
      this.depth--
    }
  }

  private tag(tag: Tag): Node {
    const {name: kind, offset} = tag
    switch (kind) {
      case 'if':
      case 'unless':
        return this.conditional(kind, tag)
      case 'case':
        return this.selection(tag)
      case 'for':
      case 'tablerow': {
        const head = this.read(tag, (args) => args.loop(kind))
        const {body, divider} = this.section(tag, kind === 'for' ? ['else'] : [])
        return {...head, body, otherwise: this.otherwise(tag, divider), offset}
      }
      case 'assign':
        return this.read(tag, (args) => {
          const name = args.name()
          args.expect('=')
          return {kind, name, chain: this.checked(args.chain()), offset}
        })
      case 'capture':
        return {kind, name: this.read(tag, (args) => args.name()), body: this.section(tag).body, offset}
      case 'ifchanged':
        return {kind, body: this.section(this.bare(tag)).body, offset}
      case 'cycle':
        return {kind, ...this.read(tag, (args) => args.cycle()), offset}
      case 'increment':
      case 'decrement':
        return {kind, name: this.read(tag, (args) => args.name()), offset}
      case 'break':
      case 'continue':
        return {kind, offset: this.bare(tag).offset}
      case 'include':
      case 'render':
        return {kind: 'include', file: this.read(tag, (args) => args.partial(kind)), offset}
      case 'raw':
        return {kind: 'text', text: this.raw(this.bare(tag)), offset}
      case 'comment':
        this.skipComment(this.bare(tag))
        return {kind: 'text', text: '', offset}
      default:
        if (DIVIDERS.includes(kind)) this.refuse(`{% ${kind} %} does not belong here`, offset)
        throw unknownName('tag', kind, [...TAGS, ...DIVIDERS], this.locate(offset))
    }
  }

  private conditional(kind: 'if' | 'unless', opening: Tag): Node {
    const branches = []
    let head: Tag | undefined = opening
    while (head && head.name !== 'else') {
      const condition = this.read(head, (args) => args.condition())
      const {body, divider} = this.section(opening, kind === 'if' ? ['else', 'elsif'] : ['else'])
      branches.push({condition, body})
      head = divider
    }
    // Whatever follows `else` here is ignored, so `{% else if x %}` is a plain else.
    return {kind, branches, otherwise: head ? this.section(opening).body : [], offset: opening.offset}
  }

  private selection(opening: Tag): Node {
    const subject = this.read(opening, (args) => args.operand())
    const branches = []
    let head = this.section(opening, ['when', 'else']).divider
    while (head?.name === 'when') {
      const values = this.read(head, (args) => args.alternatives())
      const {body, divider} = this.section(opening, ['when', 'else'])
      branches.push({values, body})
      head = divider
    }
    return {kind: 'case', subject, branches, otherwise: this.otherwise(opening, head), offset: opening.offset}
  }

  private otherwise(opening: Tag, divider: Tag | undefined): Node[] {
    if (!divider) return []
    this.bare(divider)
    return this.section(opening).body
  }

  /** The nodes up to the block's end, or up to one of its `dividers`. */
  private section(opening: Tag, dividers: string[] = []): {body: Node[]; divider?: Tag} {
    const body: Node[] = []
    for (let element; (element = this.nextInside(opening));) {
      if (element.kind === 'tag' && dividers.includes(element.name)) return {body, divider: element}
      body.push(this.node(element))
    }
    return {body}
  }

  private nextInside(opening: Tag): Element | undefined {
    const element = this.lexer.next() ?? this.unclosed(opening)
    if (element.kind !== 'tag' || element.name !== `end${opening.name}`) return element
    this.bare(element)
    return undefined
  }

  private raw(opening: Tag): string {
    for (;;) {
      const element = this.lexer.next() ?? this.unclosed(opening)
      if (element.kind === 'tag' && element.name === 'endraw' && element.tokens.length === 0) {
        return this.text.slice(opening.end, element.begin)
      }
    }
  }

  /** Blocks in a comment are still parsed, so that one can hide an `endcomment`, but their faults are forgiven. */
  private skipComment(opening: Tag): void {
    for (let element; (element = this.nextInside(opening));) {
      if (element.kind !== 'tag' || !BLOCKS.includes(element.name)) continue
      try {
        this.node(element)
      } catch (error) {
        if (element.name === 'comment' || !isX402Error(error) || error.code === 'limit-exceeded') throw error
      }
    }
  }

  private checked(chain: Chain): Chain {
    for (const {name, args, hasNamedArgument, offset} of chain.filters) {
      const filter = this.filters.get(name)
      if (!filter) throw unknownName('filter', name, [...this.filters.keys()], this.locate(offset))
      const [least, most] = filter.arity
      if (hasNamedArgument) this.refuse(`the filter "${name}" takes no named argument`, offset)
      if (args.length < least || args.length > most) {
        this.refuse(
          `the number of arguments to "${name}" must be ${least === most ? least : `${least} to ${most}`}`,
          offset,
        )
      }
    }
    return chain
  }

  private read<T>(tag: Tag, read: (args: Arguments) => T): T {
    const args = new Arguments(tag.tokens, (reason) => this.refuse(`in {% ${tag.name} %}, ${reason}`, tag.offset))
    const result = read(args)
    args.end()
    return result
  }

  private bare(tag: Tag): Tag {
    return this.read(tag, () => tag)
  }

  private checkDepth(depth: number, offset: number): void {
    if (depth > this.limits.depth)
      throw limitError(this.limits, 'depth', `Nesting in ${this.file}`, this.locate(offset))
  }

  private unclosed({name, offset}: Tag): never {
    return this.refuse(`{% ${name} %} has no {% end${name} %}`, offset)
  }

  private refuse(reason: string, offset: number): never {
    throw syntaxError(reason, this.locate(offset))
  }
}
