import {usageError} from '../../../../system/errors.js'
import {quoteWord} from '../../../../system/shell-words.js'

const SHELL_SYNTAX = process.platform === 'win32' ? /[&|<>^%!()"\r\n]/ : /[;&|<>$`(){}[\]*?#~'"\\\r\n]/

/**
 * The line for `system::command`, whose words cargo-generate joins and hands to a shell. The script's own words stay
 * shell syntax. An answer must not become any: as a whole word it is quoted, and within one it is refused.
 */
export function shellLine(words: readonly string[], answers: Iterable<string>): string {
  const risky = [...answers].filter((answer) => SHELL_SYNTAX.test(answer))
  const protect = (word: string): string => {
    if (risky.includes(word) && process.platform !== 'win32') return quoteWord(word)
    const answer = risky.find((it) => word.includes(it))
    if (answer === undefined) return word
    throw usageError({
      code: 'answer-in-shell',
      message: `The template would put the answer ${JSON.stringify(answer)} into a command, where a shell reads it as code.`,
      fix: `Give an answer without ${JSON.stringify(SHELL_SYNTAX.exec(answer)?.[0])}, or make it an argument of its own in the script.`,
    })
  }
  return words.map(protect).join(' ')
}
