import {isX402Error, toProblem} from '../../../system/errors.js'
import type {Inspection} from '../../inspectable.js'
import {includeNotFound, type IncludeOptions, readInclude, type Source} from '../includes.js'
import {attributeOf} from '../python/members.js'
import {Dict} from '../python/values.js'
import {findBuiltin, type Library} from './evaluate.js'
import {GLOBAL_NAMES} from './program.js'
import {Rewriter} from './rewrite.js'
import type {Settings} from './settings.js'
import {type Expression, operand} from './syntax.js'

export const CONTEXT = 'cookiecutter'
const GUARDS = ['default', 'd', 'defined', 'undefined']

function textOfConstant(node: Expression): string | undefined {
  return node.kind === 'constant' && typeof node.value === 'string' ? node.value : undefined
}

const isContext = (node: Expression): boolean => node.kind === 'name' && node.name === CONTEXT

/** `foo` for `cookiecutter.foo`, `cookiecutter['foo']` and `cookiecutter.get('foo')`. */
function answerName(node: Expression): string | undefined {
  const first = operand(node)
  if (node.kind === 'call' && node.name === 'get' && isContext(operand(first))) return textOfConstant(operand(node, 1))
  if (!isContext(first)) return undefined
  if (node.kind === 'item') return textOfConstant(operand(node, 1))
  return node.kind === 'attribute' && attributeOf(new Dict(), node.name) === undefined ? node.name : undefined
}

/** Reads a template, and those it names, without rendering. */
export function survey(start: Source, library: Library, settings: Settings, options: IncludeOptions): Inspection {
  const found: Inspection = {uses: [], problems: []}
  const seen = new Set([start.file])
  const locals = new Set([CONTEXT, ...GLOBAL_NAMES])
  const free = new Set<Inspection['uses'][number]>()

  const noting = (file: string, line: number | undefined, work: () => void): void => {
    try {
      work()
    } catch (error) {
      if (!isX402Error(error)) throw error
      found.problems.push({...toProblem(error), file, line: error.line ?? line})
    }
  }
  /** Gives the operands, each with whether it may be unset. */
  const visit = (node: Expression, file: string, optional: boolean): [Expression, boolean][] => {
    const {kind, line} = node
    const name = kind === 'name' ? node.name : answerName(node)
    if (name !== undefined) {
      const use = {name, file, line, optional: optional || kind === 'call'}
      found.uses.push(use)
      if (kind === 'name') free.add(use)
    }
    if (kind === 'filter' || kind === 'test') noting(file, line, () => findBuiltin(library, kind, node.name))
    const guards = (kind === 'filter' || kind === 'test') && GUARDS.includes(node.name)
    const branches = kind === 'conditional' || kind === 'and' || kind === 'or'
    return node.operands.map((child, at) => [child, optional || branches || (guards && at === 0)])
  }
  // Not by recursion: `a + b + …` is a tree as deep as it is long.
  const walk = (root: Expression, file: string, optional: boolean): void => {
    const pending: [Expression, boolean][] = [[root, optional]]
    for (let next; (next = pending.pop());) {
      for (const child of visit(next[0], file, next[1]).reverse()) pending.push(child)
    }
  }
  const follow = (name: string, required: boolean): void => {
    const source = readInclude(options, name)
    if (!source && required) throw includeNotFound(options, name)
    if (!source || seen.has(source.file)) return
    seen.add(source.file)
    read(source)
  }
  const read = ({file, text}: Source): void => {
    const rewriter = new Rewriter(file, [], options.limits)
    noting(file, undefined, () => rewriter.rewrite(text, settings))
    for (const name of rewriter.outline.locals) locals.add(name)
    for (const {expression, purpose, conditional} of rewriter.outline.reads) {
      walk(expression, file, conditional || purpose === 'test')
      const name = purpose.endsWith('file') ? textOfConstant(expression) : undefined
      if (name !== undefined) noting(file, expression.line, () => follow(name, purpose === 'file'))
    }
  }

  read(start)
  return {...found, uses: found.uses.filter((use) => !free.has(use) || !locals.has(use.name))}
}
