import {quoteWord} from '../system/shell-words.js'
import type {Invocation} from './model.js'

/** All that the user agrees to, on one line: a line break in an argument must not hide what follows it. */
export function describeInvocation({argv, env = {}, cwd}: Invocation): string {
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)}`)
  const line = [...settings, ...argv.map(quoteWord)].join(' ') + (cwd ? ` (in ${cwd})` : '')
  return line.replaceAll(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1))
}
