import Joi from 'joi'
import type {Document} from '../../../system/documents/document.js'
import type {Expression, TemplateTests, TestStep} from '../../../template/model.js'
import {answerTexts} from './placeholders.js'
import {describeStep, invocationOf, readSteps, type Step, STEPS, type WrittenStep} from './steps.js'

/** How a template checks the project that it makes. `invocationOf` turns a step into a command. */
export interface Validation {
  /** The answers to generate with. */
  testVariables: Record<string, string>
  setup: Step[]
  steps: Step[]
  teardown: Step[]
}

type WrittenValidation = Pick<Validation, 'testVariables'> &
  Partial<Record<'setup' | 'steps' | 'teardown', WrittenStep[]>>

export const VALIDATION = Joi.object({
  testVariables: Joi.object().pattern(Joi.string(), Joi.string().allow('')).required(),
  setup: STEPS,
  steps: STEPS.required(),
  teardown: STEPS,
})

/** The `validation` section of a manifest that has passed its schema. */
export function readValidation(document: Document): Validation | undefined {
  const {validation} = document.data as {validation?: WrittenValidation}
  if (!validation) return undefined
  return {
    testVariables: validation.testVariables,
    setup: readSteps(document, ['validation', 'setup'], validation.setup),
    steps: readSteps(document, ['validation', 'steps'], validation.steps),
    teardown: readSteps(document, ['validation', 'teardown'], validation.teardown),
  }
}

export function readTests(document: Document): TemplateTests | undefined {
  const validation = readValidation(document)
  if (!validation) return undefined
  const toSteps = (steps: Step[]): Expression<TestStep>[] =>
    steps.map((step) => ({
      source: describeStep(step),
      evaluate: (answers) => ({
        ...invocationOf(step, answerTexts(answers)),
        ...{name: step.name, at: step.at, onlyAfterSuccess: !step.alwaysRun},
      }),
    }))
  const {testVariables, setup, steps, teardown} = validation
  return {answers: testVariables, setup: toSteps(setup), steps: toSteps(steps), teardown: toSteps(teardown)}
}
