import {type Liquid, RenderError, type Template, type Token, toValueSync, TypeGuards, Value, LayoutTag} from 'liquidjs'
import {toProblem} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import type {Inspection} from '../../inspectable.js'
import {lineFinder} from '../../source.js'
import {explain} from './explain.js'
import {DollarOutput, isConditional} from './parser.js'
import {strictFrom} from './values.js'

interface Scope {
  /** Set by `assign` and its like, for the rest of the file. */
  assigned: Set<string>
  /** Set by the enclosing loops and includes. */
  bound: string[]
  depth: number
}

const dollarReadingOf = (template: Template): DollarOutput['reading'] | undefined =>
  template instanceof DollarOutput ? template.reading : undefined

/** Collects the variables that parsed templates read, following their includes. */
export class Inspector implements Inspection {
  readonly uses: Inspection['uses'] = []
  readonly problems: Inspection['problems'] = []
  private readonly lineFinders = new Map<string, (offset: number) => number>()
  private readonly visitedPartials = new Set<Template[]>()

  constructor(
    private readonly liquid: Liquid,
    private readonly limits: Limits,
    private readonly origin: string,
  ) {}

  report(error: unknown): void {
    this.problems.push(toProblem(explain(error, {liquid: this.liquid, limits: this.limits, origin: this.origin})))
  }

  visit(templates: Template[], scope: Scope = {assigned: new Set(), bound: [], depth: 0}): void {
    for (const template of templates) {
      const dollar = dollarReadingOf(template)
      if (dollar?.isContext) continue
      const optional = isConditional(template) || dollar?.hasProperties === true
      for (const argument of template.arguments?.() ?? []) {
        if (argument instanceof Value) this.visitValue(argument, optional, scope)
        else this.visitToken(argument, optional, scope)
      }
      if (template.children) {
        const bound = [...scope.bound, ...(template.blockScope?.() ?? [])]
        this.visit(toValueSync(template.children(false, true)), {...scope, bound, depth: scope.depth + 1})
        this.visitPartial(template, scope)
      }
      for (const name of template.localScope?.() ?? []) scope.assigned.add(name.content)
    }
  }

  visitValue(value: Value, isCondition: boolean, scope?: Scope): void {
    const firstStrict = strictFrom(value, isCondition)
    for (const token of value.initial.postfix) this.visitToken(token, firstStrict >= 0, scope)
    for (const [index, {args}] of value.filters.entries()) {
      for (const argument of args)
        this.visitToken(Array.isArray(argument) ? argument[1] : argument, index < firstStrict, scope)
    }
  }

  private visitPartial(template: Template, scope: Scope): void {
    const partial = template.partialScope?.()
    if (!partial) return
    try {
      if (scope.depth > this.limits.depth) throw limitError(this.limits, 'depth', `Including ${partial.name}`)
      const templates = toValueSync(this.liquid._parsePartialFile(partial.name, true, template.token.file))
      if (this.visitedPartials.has(templates)) return
      this.visitedPartials.add(templates)
      const given = [...partial.scope].map((name) => (Array.isArray(name) ? name[0] : name))
      if (template instanceof LayoutTag) given.push('block')
      const outer = partial.isolated ? {assigned: new Set<string>(), bound: ['forloop']} : scope
      this.visit(templates, {assigned: outer.assigned, bound: [...outer.bound, ...given], depth: scope.depth + 1})
    } catch (error) {
      this.report(error instanceof Error && !('token' in error) ? new RenderError(error, template) : error)
    }
  }

  private visitToken(token: Token | undefined, optional: boolean, scope?: Scope): void {
    if (TypeGuards.isRangeToken(token)) for (const end of [token.lhs, token.rhs]) this.visitToken(end, optional, scope)
    if (!TypeGuards.isPropertyAccessToken(token)) return
    for (const part of [token.variable, ...token.props]) this.visitToken(part, optional, scope)
    const [head] = token.props
    if (token.variable || !head || !(TypeGuards.isWordToken(head) || TypeGuards.isQuotedToken(head))) return
    const name = head.content
    if (scope?.assigned.has(name) || scope?.bound.includes(name) || name === 'continue') return
    const findLine = this.lineFinders.get(token.input) ?? lineFinder(token.input)
    this.lineFinders.set(token.input, findLine)
    this.uses.push({name, file: head.file ?? this.origin, line: findLine(token.begin), optional})
  }
}
