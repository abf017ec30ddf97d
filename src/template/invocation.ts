import {quoteWord} from '../system/shell-words.js'
import type {Invocation} from './model.js'

/** A line break in what the user is asked to agree to must not hide what follows it. */
export function oneLine(text: string): string {
  return text.replaceAll(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1))
}

export function describeInvocation({argv, env = {}, cwd, label}: Invocation): string {
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)}`)
  return oneLine(label ?? [...settings, ...argv.map(quoteWord)].join(' ') + (cwd ? ` (in ${cwd})` : ''))
}
