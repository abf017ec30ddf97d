import type {Location} from '../../system/errors.js'
import {limitError, type Limits} from '../../system/limits.js'
import {Budget} from '../budget.js'
import type {VariableUse} from '../inspectable.js'
import {syntaxError, unknownName} from '../jinja/runtime.js'
import {tokenCounter} from '../tokens.js'
import {ExpressionReader, literal, type Scope, unsupported} from './expressions.js'
import {piecesOf, type Words} from './lexer.js'

export interface Translation {
  /** In minijinja's syntax, with each tag outside a macro on its original line. */
  source: string
  uses: VariableUse[]
}

interface Block {
  name: string
  at: Location
  ending: string
  hasElse?: boolean
  /** A `break` or `continue` lies within. */
  jumps?: boolean
  /** The rest of its current branch stands under a condition that no jump has happened. */
  isGuarded?: boolean
}

const TAGS = ['if', 'elif', 'else', 'for', 'break', 'continue', 'set', 'set_global', 'filter', 'block', 'macro', 'raw']
const OWN_FILE = 'petridish renders each file by itself. Put what is needed into this file.'
/** Holds what is set outside loops, and with `set_global` inside them. Each macro call has its own. */
const NEW_FRAME = '{% set frame = namespace() %}'

/** Turns one Tera file into minijinja's syntax. */
class Translator implements Scope {
  private readonly open: Block[] = []
  private readonly uses: VariableUse[] = []
  private readonly assigned = new Set<string>()
  private readonly requiredByMacro = new Map<string, string[]>()
  private readonly macroCalls: {name: string; given: string[]; at: Location}[] = []
  /** They go first, since Tera lets a macro be called above its definition. */
  private macros = ''
  private body = ''
  private line = 1

  constructor(readonly budget: Budget) {}

  translate(text: string, file: string): Translation {
    for (const piece of piecesOf(text, file, tokenCounter(this.budget.limits, file))) {
      if (piece.kind === 'text') {
        if (piece.text) this.emit(`{{ ${literal(piece.text)} }}`)
        continue
      }
      const {words} = piece
      if (words.at.line > this.line) this.body += `{#${'\n'.repeat(words.at.line - this.line)}#}`
      this.line = words.at.line
      const reader = new ExpressionReader(words, this)
      this.emit(
        piece.kind === 'tag' ? this.tag(words, reader) : `{{ ${reader.call('show', reader.expression().value)} }}`,
      )
      words.expect('')
    }
    const unclosed = this.open.at(-1)
    if (unclosed) throw syntaxError(`the ${unclosed.name} has no end${unclosed.name}`, unclosed.at)
    this.checkMacroCalls()
    return {source: this.macros + NEW_FRAME + this.body, uses: this.uses.filter(({name}) => !this.assigned.has(name))}
  }

  read(name: string, at: Required<Location>): {places: string; use: VariableUse} {
    const use = {name, ...at, optional: false}
    this.uses.push(use)
    return {places: `v_${name}, frame.v_${name}`, use}
  }

  isInLoop(): boolean {
    return this.open.some(({name, hasElse}) => name === 'for' && !hasElse)
  }

  callMacro(name: string, args: Map<string, string>, at: Location): string {
    this.macroCalls.push({name, given: [...args.keys()], at})
    return `macro_${name}({${[...args].map(([key, value]) => `"v_${key}": ${value}`).join(', ')} })`
  }

  private checkMacroCalls(): void {
    for (const {name, given, at} of this.macroCalls) {
      const required = this.requiredByMacro.get(name)
      if (!required) throw syntaxError(`this file defines no macro named ${name}`, at)
      const missing = required.find((it) => !given.includes(it))
      if (missing) throw syntaxError(`the macro ${name} needs an argument named ${missing}`, at)
    }
  }

  private emit(code: string): void {
    if (this.open[0]?.name === 'macro') this.macros += code
    else this.body += code
  }

  private begin(name: string, {at}: Words, start: string, ending: string): string {
    if (this.open.push({name, at, ending}) > this.budget.limits.depth)
      throw limitError(this.budget.limits, 'depth', 'The nesting of tags', at)
    return start
  }

  /** minijinja-js has no `break` and `continue`, so what follows one is made conditional. */
  private guardRest(): string {
    const block = this.open.at(-1)
    if (!block) return ''
    const closing = this.endGuard(block)
    block.jumps = block.isGuarded = true
    return `${closing}{% if not round.jump %}`
  }

  private endGuard(block: Block): string {
    const closing = block.isGuarded ? '{% endif %}' : ''
    block.isGuarded = false
    return closing
  }

  private target(words: Words): string {
    const name = words.name()
    this.assigned.add(name)
    return `v_${name}`
  }

  private tag(words: Words, reader: ExpressionReader): string {
    const name = words.name()
    switch (name) {
      case 'if':
        return this.begin(name, words, `{% if ${reader.condition()} %}`, '{% endif %}')
      case 'elif':
      case 'else':
        return this.branch(name, words, reader)
      case 'for':
        return this.loop(words, reader)
      case 'break':
      case 'continue':
        if (this.open.findLast((block) => block.name !== 'if')?.name !== 'for' || !this.isInLoop())
          throw syntaxError(`${name} stands outside a loop`, words.at)
        return `{% set round.jump = "${name}" %}${this.guardRest()}`
      case 'set':
      case 'set_global': {
        const target = (name === 'set' && this.isInLoop() ? '' : 'frame.') + this.target(words)
        words.expect('=')
        return `{% set ${target} = ${reader.expression().value} %}`
      }
      case 'filter': {
        const shown = reader.call('show', reader.filter({value: 'captured'}).value)
        return this.begin(name, words, '{% set captured %}', `{% endset %}{{ ${shown} }}`)
      }
      case 'block':
        words.name()
        return this.begin(name, words, '', '')
      case 'macro':
        return this.macro(words, reader)
      case 'include':
        // To petridish, every other file is missing.
        while (words.peek() && words.peek() !== 'ignore') words.take()
        if (words.accept('ignore') && words.accept('missing')) return ''
        throw unsupported('The tag include', OWN_FILE, words.at)
      case 'import':
      case 'extends':
        throw unsupported(`The tag ${name}`, OWN_FILE, words.at)
      default:
        return this.end(name, words)
    }
  }

  private branch(name: string, words: Words, reader: ExpressionReader): string {
    const block = this.open.at(-1)
    if (!block || block.hasElse || !(block.name === 'if' || (block.name === 'for' && name === 'else')))
      throw syntaxError(`this ${name} belongs to no if`, words.at)
    block.hasElse = name === 'else'
    this.emit(this.endGuard(block))
    if (block.name === 'if') return name === 'else' ? '{% else %}' : `{% elif ${reader.condition()} %}`
    const {ending} = block
    block.ending = '{% endif %}'
    return `${ending}{% if not items_${this.open.length - 1} %}`
  }

  private loop(words: Words, reader: ExpressionReader): string {
    const targets = [this.target(words), ...(words.accept(',') ? [this.target(words)] : [])]
    words.expect('in')
    const items = `items_${this.open.length}`
    const found = reader.call('items_of', reader.expression().value, String(targets.length === 2))
    const state = `state_${this.open.length}`
    const start = [
      `{% set ${items} = ${found} %}{% set ${state} = namespace() %}{% for ${targets.join(', ')} in ${items} %}`,
      `{% set round = ${state} %}{% if round.jump != "break" %}{% set round.jump = "" %}`,
    ]
    return this.begin('for', words, start.join(''), '{% endif %}{% endfor %}')
  }

  private macro(words: Words, reader: ExpressionReader): string {
    if (this.open.length > 0) throw syntaxError('a macro cannot be defined inside another tag', words.at)
    const name = words.name()
    const required: string[] = []
    this.requiredByMacro.set(name, required)
    words.expect('(')
    const settings = words.list(')', () => {
      if (words.peek(1) !== '=') required.push(words.peek())
      const target = this.target(words)
      const fallback = words.accept('=') ? ` if "${target}" in given else ${reader.expression().value}` : ''
      return `{% set frame.${target} = given.${target}${fallback} %}`
    })
    return this.begin(
      'macro',
      words,
      `{% macro macro_${name}(given) %}${NEW_FRAME}${settings.join('')}`,
      '{% endmacro %}',
    )
  }

  private end(name: string, words: Words): string {
    if (!name.startsWith('end')) throw unknownName('tag', name, TAGS, words.at)
    const block = this.open.at(-1)
    if (!block || name !== `end${block.name}`)
      throw syntaxError(block ? `expected end${block.name}, but found ${name}` : `${name} ends nothing`, words.at)
    if (words.peek() && ['macro', 'block'].includes(block.name)) words.name()
    this.emit(this.endGuard(block) + block.ending)
    this.open.pop()
    return block.name === 'if' && block.jumps ? this.guardRest() : ''
  }
}

export function translate(text: string, file: string, limits: Limits): Translation {
  return new Translator(new Budget(limits, file)).translate(text, file)
}
