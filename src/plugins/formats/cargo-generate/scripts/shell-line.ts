import {usageError} from '../../../../system/errors.js'
import {quoteWord} from '../../../../system/shell-words.js'
import {isScriptArgument} from '../../shell-code.js'

const SHELL_SYNTAX = process.platform === 'win32' ? /[&|<>^%!()"\r\n]/ : /[;&|<>$`(){}[\]*?#~'"\\\r\n]/
/** A shorter piece of an answer could as well be the script's own. */
const SHORTEST_PIECE = 3

/** Whether quotes would keep the next word of the line from being read as code. */
function isQuotable(before: string[]): boolean {
  const line = before.join(' ')
  const unquoted = line.replaceAll(/\\.|'[^']*'|"(?:\\.|[^"\\])*"/gs, '_')
  if (process.platform === 'win32' || /['"`]|<<|(^|\s)(#|eval\b)/.test(unquoted)) return false
  const words = [...line.split(/[\s;&|(]+/), 'next']
  return !isScriptArgument(words, words.length - 1)
}

/** Whether the word holds the answer, or a piece of it that trimming, splitting or a change of case would leave. */
function holdsPartOf(word: string, answer: string): boolean {
  const pieces = answer.split(/\s/).filter((piece) => piece.length >= SHORTEST_PIECE && SHELL_SYNTAX.test(piece))
  const parts = [answer, answer.trim(), ...pieces].filter((part) => SHELL_SYNTAX.test(part))
  return parts.some((part) => word.toLowerCase().includes(part.toLowerCase()))
}

/**
 * The line for `system::command`, whose words cargo-generate joins and hands to a shell. The script's own words stay
 * shell syntax. An answer must not become any: as a whole word it is quoted, and where that is no help it is refused.
 */
export function shellLine(words: readonly string[], answers: Iterable<string>): string {
  const all = [...answers]
  const risky = all.filter((answer) => SHELL_SYNTAX.test(answer))
  const line: string[] = []
  for (const word of words) {
    const isQuoted = all.includes(word) && (risky.includes(word) || /\s/.test(word)) && isQuotable(line)
    const answer = isQuoted ? undefined : risky.find((it) => holdsPartOf(word, it))
    if (answer !== undefined) {
      throw usageError({
        code: 'answer-in-shell',
        message: `The template would put the answer ${JSON.stringify(answer)} into a command, where a shell reads it as code.`,
        fix: `Give an answer without ${JSON.stringify(SHELL_SYNTAX.exec(answer)?.[0])}, or make it an argument of its own in the script.`,
      })
    }
    line.push(isQuoted ? quoteWord(word) : word)
  }
  return line.join(' ')
}
