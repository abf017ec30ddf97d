import vm from 'node:vm'
import {errnoOf, type Location, templateError} from './errors.js'
import type {Limits} from './limits.js'
import {Stopwatch} from './spending.js'

const POSIX_CLASSES: Record<string, string> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  ascii: '\\x00-\\x7F',
  blank: ' \\t',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-\\/:-@\\[-`\\{-~',
  space: '\\s',
  upper: 'A-Z',
  word: 'a-zA-Z0-9_',
  xdigit: '0-9a-fA-F',
}

/** V8 finds a pattern too large only when it first runs it. */
const LONGEST_PATTERN = 10_000

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}'

function translateEscape(escape: string, inClass: boolean): string {
  const letter = escape.slice(1)
  if (letter === 'w') return inClass ? WORD : `[${WORD}]`
  if (letter === 'W' && !inClass) return `[^${WORD}]`
  if (letter === 'A') return '(?<![^])'
  if (letter === 'z') return '(?![^])'
  if (/^[pP]\w$/.test(letter)) return `\\${letter[0]}{${letter[1]}}`
  if (letter.startsWith('x{')) return `\\u${letter.slice(1)}`
  // Rust lets any punctuation be escaped; JavaScript's Unicode mode does not.
  return /^[^\p{L}\d]$/u.test(letter) ? `\\u{${letter.codePointAt(0)?.toString(16)}}` : escape
}

/** Compiles a pattern as template authors write them, in Rust's or JavaScript's syntax. Throws a SyntaxError. */
export function compilePattern(pattern: string): RegExp {
  if (pattern.length > LONGEST_PATTERN) throw new SyntaxError(`it is longer than ${LONGEST_PATTERN} characters`)
  const [, anchor = '', flags = '', body = ''] = /^(\^?)(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? []
  let inClass = false
  const tokens = /(?<=\\[wds])-|\\(?:[pPx]\{[^}]*\}|[pP]\w|.)|\[:\w+:\]|\(\?P<|[[\]]/gsu
  const translated = body.replaceAll(tokens, (token) => {
    if (token === '-') return inClass ? '\\-' : token
    if (token.startsWith('\\')) return translateEscape(token, inClass)
    if (token === '(?P<') return '(?<'
    if (token.length > 1) return POSIX_CLASSES[token.slice(2, -2)] ?? token
    inClass = token === '['
    return token
  })
  try {
    return new RegExp(anchor + translated, `${flags}u`)
  } catch (error) {
    // Outside Unicode mode these two would be read as plain letters, and so match the wrong text.
    if (/\\[pP]|\[:/.test(body)) throw error
    return new RegExp(anchor + body, flags)
  }
}

const TIMED_WORK = 'x402.timed-work'
/** Far more than matching one answer or path takes. */
export const MATCH_MILLISECONDS = 2

/** Runs a match that a stranger wrote under the time limit. Only `vm` can interrupt one that backtracks without end. */
export function withinTimeLimit<Result>(work: () => Result, limits: Limits, subject: string, at?: Location): Result {
  const stopwatch = new Stopwatch(limits, MATCH_MILLISECONDS)
  stopwatch.check(subject, at)
  try {
    // A new context would cost milliseconds each time, so the work is handed over in this one.
    Reflect.set(globalThis, Symbol.for(TIMED_WORK), work)
    return vm.runInThisContext(`globalThis[Symbol.for('${TIMED_WORK}')]()`, {
      timeout: Math.max(1, Math.ceil(stopwatch.read())),
      displayErrors: false,
    }) as Result
  } catch (error) {
    if (errnoOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw stopwatch.expire(subject, at)
    if (error instanceof SyntaxError && error.message.startsWith('Invalid regular expression')) {
      const message = `${subject.slice(0, 100)} failed: the pattern is too complex to run.`
      throw templateError({code: 'invalid-pattern', message, fix: 'Write a simpler one.', ...at})
    }
    throw error
  } finally {
    stopwatch.read()
    Reflect.deleteProperty(globalThis, Symbol.for(TIMED_WORK))
  }
}

/** So many globs that can each be matched quickly are still quick together. */
export const CHEAP_GLOBS = 100

/** Each star multiplies the time that a glob can take by the length of the name. */
export function hasManyStarsInAName(glob: string): boolean {
  return glob.split('/').some((name) => name.split(/\*+/).length > 3)
}

export function matchesPattern(pattern: string, text: string, limits: Limits, at?: Location): boolean {
  const expression = compilePattern(pattern)
  return withinTimeLimit(() => expression.test(text), limits, `Matching the pattern ${pattern}`, at)
}
