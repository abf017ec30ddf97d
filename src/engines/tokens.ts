import {limitError, type Limits} from '../system/limits.js'

/** To be called for each tag and for each word in one. */
export type CountToken = () => void

/** A parsed word takes a hundred times the memory of its text, so a file's size alone does not bound its tree. */
export function tokenCounter(limits: Limits, file: string): CountToken {
  let tokens = 0
  return () => {
    if (++tokens > limits.tokens) throw limitError(limits, 'tokens', `Reading the tags of ${file}`, {file})
  }
}
