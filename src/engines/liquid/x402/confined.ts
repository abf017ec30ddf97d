import fs from 'node:fs'
import path from 'node:path'
import {type Context, type Emitter, Liquid, type Template} from 'liquidjs'
import {templateError} from '../../../system/errors.js'
import {limitError} from '../../../system/limits.js'
import {resolveInside, statOf} from '../../../system/paths.js'
import {bytesInMemory, hold} from '../../../system/spending.js'
import {textOf} from '../../../system/text.js'
import type {Budget} from '../../budget.js'
import {type CountToken, tokenCounter} from '../../tokens.js'
import {renderingOf, textOfValue} from './context.js'
import {registerFilters} from './filters.js'
import {type ParserOptions, StrictParser} from './parser.js'

export interface X402LiquidOptions extends ParserOptions {
  /** The template's folder: all that `include`, `render` and `layout` may read. */
  root: string
  clock: Date
}

class BoundedEmitter implements Emitter {
  buffer = ''

  constructor(private readonly budget: Budget) {}

  write(value: unknown): void {
    this.buffer += typeof value === 'string' ? value : textOfValue(value)
    this.budget.checkLength(this.buffer.length)
  }
}

/** liquidjs with our parser, filters and limits, reading files from the template alone. */
export class ConfinedLiquid extends Liquid {
  private readonly partials = new Map<string, Template[]>()
  /** Included files stay in memory, so they count as one. */
  private readonly countIncluded: CountToken

  constructor(private readonly settings: X402LiquidOptions) {
    super({strictFilters: true, strictVariables: true, lenientIf: true, ownPropertyOnly: true, locale: 'en-US'})
    this.countIncluded = tokenCounter(settings.limits, 'the included files')
    registerFilters(this, settings.clock)
    // Every block and partial passes through here, and `capture` comes without an emitter.
    const renderTemplates = this.renderer.renderTemplates.bind(this.renderer)
    this.renderer.renderTemplates = function* (templates: Template[], context: Context, emitter?: Emitter) {
      const rendering = renderingOf(context)
      if (rendering.depth++ > settings.limits.depth) throw rendering.budget.exceeded('depth')
      const output: unknown = yield renderTemplates(templates, context, emitter ?? new BoundedEmitter(rendering.budget))
      rendering.depth--
      return output
    }
  }

  override parse(text: string, file = ''): Template[] {
    return new StrictParser(this, this.settings, file, tokenCounter(this.settings.limits, file)).parse(text)
  }

  // eslint-disable-next-line require-yield -- liquidjs wants a generator
  override *_parsePartialFile(name: string, _sync?: boolean, from = ''): Generator<unknown, Template[], string> {
    const file = path.posix.join(/^\.\.?\//.test(name) ? path.posix.dirname(from) : '', String(name))
    const templates = this.partials.get(file) ?? this.load(file)
    this.partials.set(file, templates)
    return templates
  }

  override _parseLayoutFile(name: string, sync?: boolean, from?: string): Generator<unknown, Template[], string> {
    return this._parsePartialFile(name, sync, from)
  }

  private load(name: string): Template[] {
    const {root, limits} = this.settings
    for (const file of [name, `${name}.liquid`]) {
      const real = resolveInside(root, file)
      const stats = real === undefined ? undefined : statOf(real)
      if (real === undefined || !stats?.isFile()) continue
      if (stats.size > limits.rendered_file_bytes) throw limitError(limits, 'rendered_file_bytes', `Including ${file}`)
      const text = textOf(fs.readFileSync(real))
      if (text === undefined) continue
      hold(limits, bytesInMemory(text))
      // A BOM belongs at the start of a file, not in the middle of the one that includes it.
      return new StrictParser(this, this.settings, file, this.countIncluded).parse(text.replace(/^\uFEFF/, ''))
    }
    throw templateError({
      code: 'include-not-found',
      message: `The template has no text file ${name} to include.`,
      fix: `Name it from the template's folder, or from the including file with "./".`,
    })
  }
}
