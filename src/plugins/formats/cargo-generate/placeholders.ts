import {isTable, type KeyPath} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {matchesPattern} from '../../../system/pattern.js'
import {checkQuestions} from '../../../template/inspect.js'
import type {Question} from '../../../template/model.js'
import type {Manifest} from './manifest.js'
import {type Placeholder, placeholderSchema} from './schema.js'
import {BUILT_INS, NAME_QUESTION} from './variables.js'

const QUESTION_TYPE = {string: 'string', text: 'text', editor: 'editor', bool: 'boolean', array: 'multiselect'} as const

function toQuestion(name: string, {type = 'string', prompt, default: preset, regex, choices}: Placeholder): Question {
  return {
    name,
    type: type === 'string' && choices ? 'enum' : QUESTION_TYPE[type],
    prompt,
    default: preset,
    pattern: regex,
    choices: choices?.map((choice) => (typeof choice === 'string' ? {value: choice} : choice)),
  }
}

interface Fault {
  key: string
  code: string
  message: string
  fix: string
}

function checkChoices({name, pattern, choices = []}: Question, limits: Limits): Fault[] {
  if (pattern === undefined) return []
  return choices
    .filter(({value}) => !matchesPattern(pattern, String(value), limits))
    .map(({value}) => ({
      key: 'choices',
      code: 'invalid-value',
      message: `The choice "${value}" of "${name}" does not match its regex ${pattern}.`,
      fix: 'Change the choice, or remove the regex.',
    }))
}

function checkName(name: string): Fault[] {
  if (name !== NAME_QUESTION.name && (name === 'username' || !BUILT_INS.includes(name))) return []
  const message = `"${name}" is built in and cannot be a placeholder.`
  return [
    {key: '', code: 'reserved-name', message, fix: 'Rename the placeholder, or remove it and use the built-in value.'},
  ]
}

/** The questions of the `placeholders` table at `at`, in declared order. One with a fault is left out. */
export function readPlaceholders(
  manifest: Manifest,
  at: string[],
  limits: Limits,
): {questions: Question[]; problems: Problem[]} {
  const questions: Question[] = []
  const problems: Problem[] = []
  for (const [name, entry] of Object.entries(manifest.table(...at))) {
    const here: KeyPath = [...at, name]
    const typeOf = (): unknown => (isTable(entry) ? entry.type : undefined)
    const check = (type: unknown): Problem[] =>
      checkSchema(placeholderSchema(type), entry, manifest.document, {at: here, unknownKeys: 'warning'})
    const written = typeOf()
    const first = check(written)
    // The check corrects the type's spelling, and the rules depend on the type.
    const found = typeOf() === written ? first : check(typeOf())
    problems.push(...found)
    if (found.some(({severity}) => severity === 'error')) continue

    const question: Question = {...toQuestion(name, entry as Placeholder), locate: () => manifest.locate(...here)}
    const unsound = checkQuestions([question], limits)
    problems.push(...unsound)
    if (unsound.length > 0) continue

    const faults = [...checkName(name), ...checkChoices(question, limits)]
    for (const {key, ...facts} of faults) problems.push({severity: 'error', ...facts, ...manifest.locate(...here, key)})
    // cargo-generate takes a placeholder called `username`, but has a value for it already and so never asks.
    if (faults.length === 0 && name !== 'username') questions.push(question)
  }
  return {questions, problems}
}
