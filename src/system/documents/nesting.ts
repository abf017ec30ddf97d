import type {X402Error} from '../errors.js'
import {limitError} from '../limits.js'
import {lineAt} from '../text.js'
import type {DocumentOptions} from './document.js'

/** Strings and comments, which are passed over, and the marks that open, close or end a level. */
const MARKS =
  /"""(?:[^\\]|\\[^])*?(?:"{3,5}|$)|'''[^]*?(?:'{3,5}|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|#.*|[[\]{}.,=\n]/g

export function tooDeep(text: string, offset: number, {limits, file}: DocumentOptions): X402Error {
  return limitError(limits, 'depth', `The nesting in ${file}`, {file, line: lineAt(text, offset)})
}

/** Refuses deep brackets and long dotted keys in TOML, JSON or SANE, before a parser spends its memory on them. */
export function checkNesting(text: string, options: DocumentOptions): void {
  let [brackets, dots] = [0, 0]
  for (const {0: mark, index} of text.matchAll(MARKS)) {
    if (mark === '.') dots++
    else if (!`"'`.includes(mark.charAt(0))) dots = 0
    if (mark === '[' || mark === '{') brackets++
    else if (mark === ']' || mark === '}') brackets--
    // The outermost table is no level.
    if (brackets > options.limits.depth + 1 || dots > options.limits.depth) throw tooDeep(text, index, options)
  }
}
