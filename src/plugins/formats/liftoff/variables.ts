import type {Problem} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {didYouMean} from '../../../system/nearest.js'
import type {Variables} from '../../../template/model.js'
import type {Entry} from './manifest.js'

export const VARIABLES = ['project', 'author', 'language', 'license', 'date', 'year', 'month', 'day']

/** The bound keeps a line full of `$(` from taking quadratic time. */
const REFERENCE = /\$\(([^)\n]{0,200})\)/g

/** In local time and without leading zeros, as liftoff writes them. */
export function dateVariables(clock: Date): Variables {
  const [year, month, day] = [clock.getFullYear(), clock.getMonth() + 1, clock.getDate()]
  return {year, month, day, date: `${year}-${month}-${day}`}
}

function namesIn(text = ''): string[] {
  return [...new Set(Array.from(text.matchAll(REFERENCE), ([, name = '']) => name))]
}

export function isUsed(name: string, entries: Entry[]): boolean {
  return entries.some((entry) => [entry.name, entry.content].some((text) => text?.includes(`$(${name})`)))
}

export function unknownVariables(entries: Entry[]): Problem[] {
  const check = (entry: Entry, key: 'name' | 'content'): Problem[] =>
    namesIn(entry[key])
      .filter((name) => !VARIABLES.includes(name))
      .map((name) => ({
        severity: 'error',
        code: 'unknown-variable',
        message: `There is no variable $(${name}).`,
        fix: `${didYouMean(name, VARIABLES)}The variables are: ${VARIABLES.join(', ')}. To keep $( ) as text, put it in a file that "template" names.`,
        ...entry.locate(key),
      }))
  return entries.flatMap((entry) => [...check(entry, 'name'), ...check(entry, 'content')])
}

/** One pass, so that a value with `$( )` in it stays text. */
export function substitute(text: string, variables: Variables, file: string, limits: Limits): string {
  let length = text.length
  return text.replaceAll(REFERENCE, (reference, name: string) => {
    const value = variables[name] ?? ''
    const shown = typeof value === 'object' ? JSON.stringify(value) : String(value)
    length += shown.length - reference.length
    if (length > limits.rendered_file_bytes)
      throw limitError(limits, 'rendered_file_bytes', `Rendering ${file}`, {file})
    return shown
  })
}
