import {hasTags, type Tera} from '../../../engines/tera/index.js'
import {isX402Error, type Location} from '../../../system/errors.js'
import type {Answers, Question, Variables} from '../../../template/model.js'
import type {Prompt} from './schema.js'

/** Renders a value of the manifest. A fault is reported at the value's own line. */
export function renderSetting(tera: Tera, text: string, variables: Variables, at: Location): string {
  try {
    return tera.render(text, variables, at.file ?? '')
  } catch (error) {
    throw isX402Error(error) ? Object.assign(error, at) : error
  }
}

export function questionOf(prompt: Prompt, tera: Tera, locate: (key: string) => Location): Question {
  const {name, type, choices, min, max, regex, default: written} = prompt
  const common = {name, prompt: prompt.prompt, locate: () => locate('name')}
  if (type === 'bool') return {...common, type: 'boolean', default: written ?? false}
  if (choices) {
    const offered = {...common, choices: choices.map((value) => ({value}))}
    const chosen = choices.filter((choice) => [written].flat().includes(choice))
    if (!prompt.multi) return {...offered, type: 'enum', default: chosen[0] ?? choices[0]}
    const hasDefault = prompt.emptyable || chosen.length > 0
    return {
      ...offered,
      type: 'multiselect',
      default: hasDefault ? chosen : undefined,
      min: prompt.emptyable ? undefined : 1,
    }
  }
  if (type === 'number') return {...common, type, min, max, default: written ?? min ?? Math.min(0, max ?? 0)}
  const input = {...common, type, pattern: regex}
  if (typeof written !== 'string') return {...input, default: regex === undefined ? '' : undefined}
  if (!hasTags(written)) return {...input, default: written}
  const evaluate = (answers: Answers): string => renderSetting(tera, written, answers, locate('default'))
  return {...input, computedDefault: {source: written, evaluate}}
}

/** Picked choices reach the files in the order in which they are offered. */
export function variablesOf(prompts: Prompt[], answers: Answers): Variables {
  const variables = {...answers}
  for (const {name, choices} of prompts) {
    const picked = answers[name]
    if (choices && Array.isArray(picked)) variables[name] = choices.filter((choice) => picked.includes(choice))
  }
  return variables
}
