import {usageError} from '../../../system/errors.js'
import {isTable} from '../../../system/documents/document.js'
import type {Answers, Value} from '../../../template/model.js'

// The format renders answers into a hook's source. To see where they land, the hook is rendered once more with a mark
// in the place of each character that could be syntax. A filter that escapes such characters escapes the marks away too.

const SYNTAX = /[;&|<>$`(){}[\]*?#~'"\\\r\n]/g
const FIRST_MARK = 0xe0_00
const MARK = /[\uE000-\uE07F]/g

const unmarked = (text: string): string =>
  text.replaceAll(MARK, (mark) => String.fromCharCode(mark.charCodeAt(0) - FIRST_MARK))

function marked(value: Value): Value {
  if (Array.isArray(value)) return value.map(marked)
  if (isTable(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, marked(item)]))
  if (typeof value !== 'string') return value
  return value.replaceAll(SYNTAX, (character) => String.fromCharCode(FIRST_MARK + character.charCodeAt(0)))
}

/** The answers with marks in them; undefined if none needs any. */
export function markAnswers(answers: Answers): Answers | undefined {
  const result = marked(answers) as Answers
  return JSON.stringify(result) === JSON.stringify(answers) ? undefined : result
}

interface Language {
  /** Cuts a script into comments, strings, and single characters between them. */
  tokens: RegExp
  /** Whether the character with which `rest` starts would be more than text in this token. */
  isSyntax(token: string, rest: string, before: string): boolean
}

const PYTHON: Language = {
  tokens: /#.*|[a-z]{0,2}("""|''')(?:\\[^]|[^\\])*?\1|[a-z]{0,2}(["'])(?:\\[^]|[^\\\n])*?\2|[^]/gi,
  isSyntax(token, rest) {
    if (token.startsWith('#')) return /^[\r\n]/.test(rest)
    const [, prefix = '', quote] = /^([a-z]*)("""|'''|"|')/i.exec(token) ?? []
    if (quote === undefined || (/f/i.test(prefix) && rest.startsWith('{'))) return true
    return rest.replace(/^\\/, '').startsWith(quote) || (quote.length === 1 && /^[\r\n]/.test(rest))
  },
}

/** After one of these, quotes no longer tell what is text: a here-document above, or a second reading on the line. */
const SHELL_REREADS = /<<|(?:`|\$\(|\beval\b|\s-[a-z]*[ce]\s)[^\n]*$/

const SHELL: Language = {
  tokens: /(?<=^|[\s;&|(])#.*|\\[^\uE000-\uE07F]|'[^']*'|"(?:\\[^]|[^\\"])*"|[^]/g,
  isSyntax(token, rest, before) {
    if (SHELL_REREADS.test(before)) return true
    if (token.startsWith('#')) return rest.startsWith('\n')
    if (token.startsWith('"')) return /^["$`\\]/.test(rest)
    return token.startsWith("'") ? rest.startsWith("'") : true
  },
}

/** Throws if an answer would be code in the hook. `withMarks` is the hook as rendered from `markAnswers`. */
export function refuseAnswersAsCode(origin: string, rendered: string, withMarks: string): void {
  const language = origin.endsWith('.py') || /^#!.*python/.test(rendered) ? PYTHON : SHELL
  const plain = unmarked(withMarks)
  for (const {0: token, index: start} of withMarks.matchAll(language.tokens)) {
    for (const {index} of token.matchAll(MARK)) {
      const at = start + index
      if (!language.isSyntax(token, plain.slice(at, at + 4), withMarks.slice(0, at))) continue
      // A line that comes out otherwise for the real answer is one in which the template escapes it by itself.
      const end = `${withMarks}\n`.indexOf('\n', at)
      if (!rendered.includes(plain.slice(withMarks.lastIndexOf('\n', at) + 1, end))) continue
      const character = JSON.stringify(plain[at])
      throw usageError({
        code: 'unsafe-answer',
        message: `${origin} would read the ${character} in an answer as code.`,
        fix: `Give answers without ${character}, or leave the hooks out with --skip-commands.`,
        file: origin,
      })
    }
  }
}
