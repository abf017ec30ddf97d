import {type Context, type Liquid, LiquidError, TypeGuards, UndefinedVariableError} from 'liquidjs'
import {isX402Error, type Location, messageOf, templateError, type X402Error} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {didYouMean} from '../../../system/nearest.js'
import {lineAt} from '../../../system/text.js'
import {RAW_ADVICE, syntaxError, unknownName} from '../errors.js'
import {peek} from './context.js'

export interface Scene {
  liquid: Liquid
  limits: Limits
  origin: string
  /** Absent while parsing. */
  context?: Context
  explainUnset?: (name: string) => string | undefined
}

function unknownVariable(fullName: string, at: Location, {context, explainUnset}: Scene): X402Error {
  const path = fullName.split('.')
  const name = path.pop() ?? ''
  const owner = context && (path.length > 0 ? peek(context, path) : context.getAll())
  const known = typeof owner === 'object' && owner !== null ? Object.keys(owner) : []
  const hidden = path.length === 0 && context && peek(context, [name]) !== undefined
  return templateError({
    code: 'unknown-variable',
    message: `The variable "${fullName}" is not set.`,
    fix:
      (hidden
        ? 'A file used by {% render %} sees only what is passed to it. Pass the variable, or use {% include %}.'
        : explainUnset?.(fullName)) ??
      `${didYouMean(name, known)}Declare it, or give it a fallback with "| default:". If it is meant as plain text, ${RAW_ADVICE}.`,
    ...at,
  })
}

/** Turns whatever liquidjs threw into an error of ours with a file and a line. */
export function explain(error: unknown, scene: Scene): X402Error {
  const located = LiquidError.is(error) ? error : undefined
  const token = located?.token
  // liquidjs records no file for a variable, only for its parts.
  const file = (TypeGuards.isPropertyAccessToken(token) ? token.props[0] : token)?.file ?? scene.origin
  const at = {file, line: token && lineAt(token.input, token.begin)}
  const cause = located?.originalError ?? error
  if (isX402Error(cause)) return Object.assign(cause, at)

  const reason = messageOf(cause).replace(/(, file:.*)?, line:\d+, col:\d+$/s, '')
  if (error instanceof UndefinedVariableError)
    return unknownVariable(reason.replace('undefined variable: ', ''), at, scene)
  if (cause instanceof RangeError && /call stack/.test(reason))
    return limitError(scene.limits, 'depth', `Nesting in ${file}`, at)
  const filter = /^undefined filter: (.*)/.exec(reason)?.[1]
  if (filter) return unknownName('filter', filter, Object.keys(scene.liquid.filters), at)
  const tag = /^tag "(.*)" not found/.exec(reason)?.[1]
  if (tag && /^(end|else$|elsif$|when$)/.test(tag)) return syntaxError(`{% ${tag} %} belongs to no open block`, at)
  if (tag) return unknownName('tag', tag, [...Object.keys(scene.liquid.tags), 'elsif', 'else', 'when'], at)
  if (located?.name !== 'RenderError') return syntaxError(reason, at)
  return templateError({
    code: 'render-failed',
    message: `This tag cannot be rendered: ${reason}.`,
    fix: 'Check the values and filter arguments in it.',
    cause,
    ...at,
  })
}
