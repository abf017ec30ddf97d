// `${{ … }}` is an expression of GitHub Actions and its kin, or else a dollar sign before one of our values.

const CONTEXTS = new Set(
  'github env vars job jobs steps runner secrets strategy matrix needs inputs gitea forgejo parameters variables'.split(
    ' ',
  ),
)
const KEYWORDS = new Set(['if', 'elseif', 'else', 'each', 'insert', 'true', 'false', 'null'])
const PATH = /^([A-Za-z_][\w-]*)((?:\.[\w-]+|\[[^[\]{}]*\])*)$/
/** To the closing braces, which may also stand inside a quoted string. Bounded, as it is tried at every `${{`. */
const EXPRESSION = /\{\{((?:'[^']{0,2000}'|[^'}]|\}(?!\})){0,4000})\}\}/y

export type DollarReading =
  | {kind: 'liquid'}
  /** Plain text up to `end`. Our own tags after that point still render, also inside the expression. */
  | {kind: 'foreign'; end: number}
  /** A bare name or path: only the variables can tell whose it is. */
  | {kind: 'path'; name: string; isContext: boolean; hasProperties: boolean}

/** Reads the braces that open at `offset`, just after a dollar sign. */
export function readDollar(text: string, offset: number): DollarReading {
  EXPRESSION.lastIndex = offset
  const inside = EXPRESSION.exec(text)?.[1]
  if (inside === undefined || /^[{-]/.test(inside)) return {kind: 'liquid'}
  const expression = inside.trim()
  // Actions escapes a brace in format() by doubling it.
  if (/\bformat\(/.test(expression)) return {kind: 'foreign', end: EXPRESSION.lastIndex}

  const [, name, properties] = PATH.exec(expression) ?? []
  if (name && !KEYWORDS.has(name)) {
    return {kind: 'path', name, isContext: CONTEXTS.has(name), hasProperties: properties !== ''}
  }
  const [beforeNestedTag = ''] = expression.replaceAll(/'[^']*'|"[^"]*"/g, '""').split(/\{[{%]/)
  const hasFilter = /(?<!\|)\|(?!\|)/.test(beforeNestedTag)
  return hasFilter ? {kind: 'liquid'} : {kind: 'foreign', end: offset + 2}
}
