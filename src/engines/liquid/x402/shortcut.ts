import type {Variables} from '../../../template/model.js'

/** The engine proper, for one tag at a time. */
export interface TagEvaluator {
  render(tag: string, variables: Variables): string
  holds(condition: string, variables: Variables): boolean
}

type Meaning = {text: string} | {keyword: 'if' | 'elsif'; holds: boolean} | {keyword: 'else' | 'endif'}

interface Branching {
  /** Whether the text around this block is being written. */
  isOuterActive: boolean
  hasMatched: boolean
  hasElse: boolean
}

/** A tag that trims no whitespace, holds no brace and follows no `$`; else just its opening, which ends the shortcut. */
const TAG = /(?<!\$)\{\{(?!-)[^{}]*(?<!-)\}\}|\{%(?!-)[^{}%]*(?<!-)%\}|\{[{%]/g
const BRANCH = /^\{%\s*(?:(if|elsif)\s+(\S.*?)|(else|endif))\s*%\}$/

/** Each tag has a budget of its own, so together with these bounds a file cannot add up many. */
const MOST_TAGS = 500
const LONGEST_OUTPUT = 4096

function meaningOf(tag: string, variables: Variables, engine: TagEvaluator): Meaning | undefined {
  try {
    // `sample` may answer differently each time, and a range may take a whole budget.
    if (tag.length < 5 || /\|\s*sample|\.\./.test(tag)) return undefined
    if (tag.startsWith('{{')) {
      const text = engine.render(tag, variables)
      return text.length > LONGEST_OUTPUT ? undefined : {text}
    }
    const [, opening, condition = '', closing] = BRANCH.exec(tag) ?? []
    if (opening) return {keyword: opening as 'if' | 'elsif', holds: engine.holds(condition, variables)}
    return closing ? {keyword: closing as 'else' | 'endif'} : undefined
  } catch {
    return undefined
  }
}

/**
 * Most files hold only outputs and `if` blocks, and the same few over and over. With no tag that sets a variable, each
 * means the same wherever it stands, so the engine works it out once and files are only pieced together. The result is
 * undefined for anything else, errors included, which the engine then renders whole and reports with their lines.
 */
export function createShortcut(
  engine: TagEvaluator,
  limits: {depth: number; characters: number},
): (text: string, variables: Variables) => string | undefined {
  const meaningsByVariables = new WeakMap<Variables, Map<string, Meaning | undefined>>()
  return (text, variables) => {
    const meanings = meaningsByVariables.get(variables) ?? new Map<string, Meaning | undefined>()
    meaningsByVariables.set(variables, meanings)
    const pieces: string[] = []
    const open: Branching[] = []
    let [isActive, position, length] = [true, 0, text.length]

    for (const {0: tag, index} of text.matchAll(TAG)) {
      if (!meanings.has(tag)) {
        if (meanings.size >= MOST_TAGS) return undefined
        meanings.set(tag, meaningOf(tag, variables, engine))
      }
      const meaning = meanings.get(tag)
      if (!meaning) return undefined
      if (isActive) pieces.push(text.slice(position, index))
      position = index + tag.length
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
    if (open.length > 0 || length > limits.characters) return undefined
    pieces.push(text.slice(position))
    return pieces.join('')
  }
}
