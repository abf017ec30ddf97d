import inquirer from 'inquirer'
import {cancelled} from '../system/errors.js'
import {withoutControlCodes} from '../system/text.js'
import type {Verdict} from '../template/answers.js'
import type {Question, Value} from '../template/model.js'
import {usesColour} from './output.js'

type Check = (raw: unknown) => Verdict
type Settings = {type: string; message: string} & Record<string, unknown>

const plain = (text: string): string => text

/** Node 20's `styleText`, which inquirer paints with, knows nothing of NO_COLOR. */
const COLOURLESS_THEME = {
  prefix: {idle: '?', done: '✔'},
  spinner: {interval: 80, frames: ['-']},
  icon: {checked: '◉', unchecked: '◯', cursor: '❯'},
  style: {
    answer: plain,
    message: plain,
    help: plain,
    highlight: plain,
    description: plain,
    searchTerm: plain,
    error: (text: string) => `> ${text}`,
    defaultAnswer: (text: string) => `(${text})`,
    key: (text: string) => `<${text}>`,
    keysHelpTip: (keys: [string, string][]) => keys.map((pair) => pair.join(' ')).join(' • '),
  },
}

/** One inquirer prompt, on stderr so that stdout stays the result's. */
export async function promptFor(settings: Settings, signal: AbortSignal): Promise<unknown> {
  const prompt = inquirer.createPromptModule({output: process.stderr, signal})
  const theme = usesColour(process.stderr) ? undefined : COLOURLESS_THEME
  try {
    const question = {...settings, name: 'answer', theme, message: withoutControlCodes(settings.message)}
    return ((await prompt([question as never])) as {answer: unknown}).answer
  } catch (error) {
    throw error instanceof Error && /^(Exit|Abort)PromptError$/.test(error.name) ? cancelled() : error
  }
}

function settingsFor(question: Question, check: Check): Settings {
  const message = question.prompt ?? question.name
  const fallback = question.default ?? undefined
  const shownDefault =
    typeof fallback === 'object' || fallback === undefined
      ? undefined
      : withoutControlCodes(String(fallback)) || undefined
  const choices = question.choices?.map(({value, label}) => ({
    value,
    name: withoutControlCodes(label ?? String(value)),
  }))
  const validate = (raw: unknown): true | string => {
    const verdict = check(raw)
    return 'value' in verdict || withoutControlCodes(`It must be ${verdict.expected}.`)
  }

  switch (question.type) {
    case 'boolean':
      return {type: 'confirm', message, default: fallback ?? false}
    case 'enum':
      return {type: 'select', message, choices, default: fallback, pageSize: 12}
    case 'multiselect': {
      const validatePicks = (picks: {value: unknown}[]): true | string => validate(picks.map(({value}) => value))
      return {type: 'checkbox', message, choices, default: fallback, pageSize: 12, validate: validatePicks}
    }
    case 'secret':
      return {type: 'password', message, mask: '*', validate: (raw: string) => validate(raw || (fallback ?? ''))}
    case 'editor':
      return {type: 'editor', message, default: shownDefault, validate}
    case 'json':
      return {
        type: 'input',
        message: `${message} (JSON)`,
        default: withoutControlCodes(JSON.stringify(fallback ?? {})),
        validate,
      }
    case 'date':
      return {type: 'input', message: `${message} (YYYY-MM-DD)`, default: shownDefault, validate}
    default:
      return {type: 'input', message, default: shownDefault, validate}
  }
}

/** Takes lines until an empty one. */
async function askForLines(question: Question, check: Check, signal: AbortSignal): Promise<unknown> {
  const lines: string[] = []
  const whole = (): unknown => (lines.length === 0 ? (question.default ?? '') : lines.join('\n'))
  let message = `${question.prompt ?? question.name} (end with an empty line)`
  for (;;) {
    const line = String(await promptFor({type: 'input', message}, signal))
    message = '…'
    if (line !== '') {
      lines.push(line)
      continue
    }
    const verdict = check(whole())
    if ('value' in verdict) return verdict.value
    lines.length = 0
    message = `It must be ${verdict.expected}. Once more`
  }
}

export async function askQuestion(question: Question, check: Check, signal: AbortSignal): Promise<Value> {
  for (;;) {
    const raw =
      question.type === 'text'
        ? await askForLines(question, check, signal)
        : await promptFor(settingsFor(question, check), signal)
    const verdict = check(question.type === 'secret' && raw === '' ? (question.default ?? '') : raw)
    if ('value' in verdict) return verdict.value
  }
}
