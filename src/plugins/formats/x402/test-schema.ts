import Joi from 'joi'
import {commandSchema} from './schema.js'

const steps = (phase: string): Joi.Schema =>
  Joi.array().description(`Start each step with [[test.${phase}]], in double brackets.`)
const answers = Joi.object().description('Write answers by parameter, such as { docker = true }.')

export const TEST = Joi.object({
  answers,
  cases: Joi.object()
    .pattern(Joi.string(), answers)
    .description('Write [test.cases], and under it lines like full = { docker = true }.'),
  exempt: Joi.array().items(Joi.string()).description('Write a list of globs, such as ["charts/**"].'),
  env: commandSchema().extract('env'),
  setup: steps('setup'),
  steps: steps('steps'),
  teardown: steps('teardown'),
})

export const TEST_STEP = commandSchema().keys({
  name: Joi.string(),
  timeout: Joi.number().integer().min(1).max(86_400).description('Write a number of seconds, such as timeout = 300.'),
  may_fail: Joi.boolean(),
})
