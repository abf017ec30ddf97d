import type {Limits} from '../system/limits.js'
import type {Variables} from '../template/model.js'

/** All that a tag's meaning depends on. Undefined where that cannot be told, which ends the shortcut. */
export type Input = (variables: Variables) => unknown

/** An engine, for one tag at a time. Its `render` and `holds` may throw. */
export interface Dialect {
  /** Its word for a further branch. */
  elseIf: 'elsif' | 'elif'
  /** Undefined for an expression that has effects, or that may give another result the next time. */
  inputOf(expression: string): Input | undefined
  render(tag: string, variables: Variables): string
  holds(condition: string, variables: Variables): boolean
}

type Meaning = {text: string} | {keyword: 'if' | 'elsif'; holds: boolean} | {keyword: 'else' | 'endif'}
type Reading = (variables: Variables) => Meaning | undefined

interface Branching {
  /** Whether the text around this block is being written. */
  isOuterActive: boolean
  hasMatched: boolean
  hasElse: boolean
}

/** A tag that trims no whitespace, holds no brace and follows no `$`; else just its opening, which ends the shortcut. */
const TAG = /(?<!\$)\{\{(?!-)[^{}]*(?<!-)\}\}|\{%(?!-)[^{}%]*(?<!-)%\}|\{[{%]/g
const BRANCH = /^\{% *(?:(\w+) +(\S.*?)|(else|endif)) *%\}$/

/** Each tag has a budget of its own, so together with these bounds a file cannot add up many. */
const MOST_TAGS = 500
const LONGEST_TAG = 300
const LONGEST_OUTPUT = 4096

/** Asks the engine again only when the input has changed. */
function remembering(inputOf: Input | undefined, work: Reading): Reading | undefined {
  if (!inputOf) return undefined
  let last: {input: unknown; meaning?: Meaning} = {input: undefined}
  return (variables) => {
    const input = inputOf(variables)
    if (input === last.input) return last.meaning
    last = {input}
    try {
      if (input !== undefined) last.meaning = work(variables)
    } catch {
      // Rendering the whole file will report it, with its line.
    }
    return last.meaning
  }
}

function readingOf(tag: string, dialect: Dialect): Reading | undefined {
  if (tag.length < 5 || tag.length > LONGEST_TAG) return undefined
  if (tag.startsWith('{{')) {
    return remembering(dialect.inputOf(tag.slice(2, -2)), (variables) => {
      const text = dialect.render(tag, variables)
      return text.length > LONGEST_OUTPUT ? undefined : {text}
    })
  }
  const [, opening, condition = '', closing] = BRANCH.exec(tag) ?? []
  if (closing) return () => ({keyword: closing as 'else' | 'endif'})
  if (opening !== 'if' && opening !== dialect.elseIf) return undefined
  const keyword = opening === 'if' ? 'if' : 'elsif'
  return remembering(dialect.inputOf(condition), (variables) => ({keyword, holds: dialect.holds(condition, variables)}))
}

/** The value under `name`, if it is one that cannot change unseen, as a list or a table could. */
export function scalarAt(table: unknown, name: string): unknown {
  if (typeof table !== 'object' || table === null || !Object.hasOwn(table, name)) return undefined
  const value = (table as Variables)[name]
  return typeof value === 'object' ? undefined : value
}

/**
 * Most files hold only outputs and `if` blocks, and the same few over and over. With no tag that sets a variable, each
 * means the same wherever it stands, so the engine works it out once and files are only pieced together. The result is
 * undefined for anything else, errors included, which the engine then renders whole and reports with their lines.
 */
export function createShortcut(
  dialect: Dialect,
  limits: Limits,
): (text: string, variables: Variables) => string | undefined {
  const readings = new Map<string, Reading | undefined>()

  function tagsOf(text: string): {start: number; end: number; read: Reading}[] | undefined {
    const tags = []
    for (const {0: tag, index} of text.matchAll(TAG)) {
      if (!readings.has(tag) && readings.size < MOST_TAGS) readings.set(tag, readingOf(tag, dialect))
      const read = readings.get(tag)
      if (!read || tags.length > limits.tokens) return undefined
      tags.push({start: index, end: index + tag.length, read})
    }
    return tags
  }

  return (text, variables) => {
    const tags = tagsOf(text)
    if (!tags) return undefined
    const pieces: string[] = []
    const open: Branching[] = []
    let [isActive, position, length] = [true, 0, text.length]

    for (const {start, end, read} of tags) {
      const meaning = read(variables)
      if (!meaning) return undefined
      if (isActive) pieces.push(text.slice(position, start))
      position = end
      if ('text' in meaning) {
        if (isActive) pieces.push(meaning.text)
        length += meaning.text.length
        continue
      }
      if (meaning.keyword === 'if') open.push({isOuterActive: isActive, hasMatched: false, hasElse: false})
      const block = open.at(-1)
      if (!block || open.length >= limits.depth) return undefined
      if (meaning.keyword === 'endif') {
        isActive = block.isOuterActive
        open.pop()
        continue
      }
      if (block.hasElse) return undefined
      const matches: boolean = !block.hasMatched && ('holds' in meaning ? meaning.holds : true)
      isActive = block.isOuterActive && matches
      block.hasMatched ||= matches
      block.hasElse = meaning.keyword === 'else'
    }
    // A character takes up to three bytes.
    if (open.length > 0 || length * 3 > limits.rendered_file_bytes) return undefined
    pieces.push(text.slice(position))
    return pieces.join('')
  }
}
