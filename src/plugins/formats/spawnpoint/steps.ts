import Joi from 'joi'
import type {Document, KeyPath} from '../../../system/documents/document.js'
import type {Location} from '../../../system/errors.js'
import {quoteWord} from '../../../system/shell-words.js'
import type {Invocation} from '../../../template/model.js'
import {locate} from './manifest.js'
import {bindAnswers} from './shell.js'

/** A hook, or a step of `validation`. */
export interface Step {
  name: string
  /** A line for `sh`, in which `{{variable}}` stands for an answer. */
  command: string
  workingDir: string
  env: Record<string, string>
  timeoutSecs?: number
  ignoreErrors: boolean
  /** For a teardown step: run it after a failure too. */
  alwaysRun: boolean
  /** Any output on stderr is a failure. */
  checkStderr: boolean
  at: Location
}

export type WrittenStep = Pick<Step, 'name' | 'command'> & Partial<Step>

const text = Joi.string().allow('')

export const STEPS = Joi.array().items(
  Joi.object({
    name: text.required(),
    command: text.required(),
    workingDir: text,
    env: Joi.object().pattern(Joi.string(), text),
    timeoutSecs: Joi.number().integer().min(0),
    ignoreErrors: Joi.boolean(),
    alwaysRun: Joi.boolean(),
    checkStderr: Joi.boolean(),
  }),
)

export function readSteps(document: Document, at: KeyPath, written: WrittenStep[] = []): Step[] {
  const defaults = {workingDir: '.', env: {}, ignoreErrors: false, alwaysRun: false, checkStderr: false}
  return written.map((step, index) => ({...defaults, ...step, at: locate(document, ...at, index, 'command')}))
}

/** All that the user is agreeing to. Answers keep their `{{names}}`, so no secret is shown. */
export function describeStep({command, env, workingDir}: Step): string {
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)}`)
  return [...settings, command.trim(), ...(workingDir === '.' ? [] : [`(in ${workingDir})`])].join(' ')
}

export function invocationOf(step: Step, answers: ReadonlyMap<string, string>): Invocation {
  const {script, env} = bindAnswers(step.command, answers, step.at)
  return {
    argv: ['sh', '-c', script],
    env: {...step.env, ...env},
    cwd: step.workingDir,
    label: describeStep(step),
    mayFail: step.ignoreErrors,
    seconds: step.timeoutSecs,
    failsOnStderr: step.checkStderr,
  }
}
