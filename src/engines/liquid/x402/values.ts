import {type Context, type Token, TokenizationError, TypeGuards, type Value} from 'liquidjs'

const TAG_END = /[ \t\r]*(?:\n|$)|\s*-?[%}]\}/y

function checkFinished(token: Token): void {
  const text = token.getText().trimEnd()
  if (TypeGuards.isQuotedToken(token) && (text.length < 2 || text.at(-1) !== text[0])) {
    throw new TokenizationError('a quote is not closed', token)
  }
  if (!TypeGuards.isQuotedToken(token) && text.endsWith('.'))
    throw new TokenizationError(`something must follow "${text}"`, token)
}

/** liquidjs drops what it cannot place, so that `{{ a b }}` prints a. This refuses it. */
export function checkWellFormed(value: Value): void {
  const {postfix} = value.initial
  let operands = 0
  let end = (value.filters.at(-1)?.['token'] as Token | undefined)?.end ?? 0
  for (const token of postfix) {
    if (!TypeGuards.isOperatorToken(token)) operands++
    else if (token.operator !== 'not') operands--
    if (operands < 1) throw new TokenizationError(`"${token.getText()}" lacks a value`, token)
    checkFinished(token)
    end = Math.max(end, token.end)
  }
  for (const filter of value.filters) {
    for (const argument of filter.args.flat()) if (typeof argument === 'object') checkFinished(argument)
  }
  const last = postfix.at(-1)
  if (!last) return
  if (operands > 1) throw new TokenizationError('two values have nothing between them', last)
  TAG_END.lastIndex = end
  if (!TAG_END.test(last.input)) {
    throw new TokenizationError(`unexpected "${last.input.slice(end).trimStart().charAt(0)}"`, last)
  }
}

/**
 * The position of the first filter whose arguments must be set; -1 if the value itself must be.
 * All that comes before the last `default` may be unset, and so may the parts of a condition.
 */
export function strictFrom(value: Value, isCondition: boolean): number {
  if (isCondition) return Infinity
  const lastDefault = value.filters.findLastIndex(({name}) => name === 'default')
  return value.initial.postfix.length > 1 ? Math.max(lastDefault, 0) : lastDefault
}

function* evaluate(value: Value, firstStrict: number, context: Context): Generator<unknown, unknown, unknown> {
  const {strictVariables} = context
  context.strictVariables = firstStrict < 0
  let result = yield value.initial.evaluate(context, false)
  for (const [index, filter] of value.filters.entries()) {
    context.strictVariables = index >= firstStrict
    result = yield filter.render(result, context)
  }
  context.strictVariables = strictVariables
  return result
}

/** Makes `value` follow `strictFrom`. liquidjs forgives only a leading `default`, and any `assign`. */
export function applyStrictness(value: Value, isCondition: boolean): void {
  const firstStrict = strictFrom(value, isCondition)
  value.value = (context) => evaluate(value, firstStrict, context)
}
