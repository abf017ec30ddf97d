import Joi from 'joi'
import {STEPS, type WrittenStep} from './steps.js'
import {VALIDATION} from './validation.js'

const TRANSFORMATIONS = ['pascalCase', 'camelCase', 'snakeCase', 'kebabCase', 'shoutySnakeCase', 'packageName'] as const

export type Transformation = (typeof TRANSFORMATIONS)[number]

export interface Variable {
  name: string
  /** Without it, the variable is not asked for. */
  prompt?: string
  placeholderValue: string
  varType?: 'string' | 'boolean'
  sensitive?: boolean
  default?: string
  transformations?: Partial<Record<Transformation, string>>
  validationRegex?: string
  /** As spawnpoint's manual spells it. */
  validation_regex?: string
}

export interface Scaffold {
  variables: Variable[]
  placeholderFilenames?: {prefix?: string; suffix?: string}
  binaryExtensions?: string[]
  binaryFiles?: string[]
  conditionalPaths?: Record<string, {variable: string; value?: string}>
  exclude?: string[]
  preGenerate?: WrittenStep[]
  postGenerate?: WrittenStep[]
}

const text = Joi.string().allow('')
const texts = Joi.array().items(text)
const placeholder = Joi.string().description('Give the text that stands for the answer in the files, in quotes.')

const VARIABLE = Joi.object({
  name: Joi.string().required(),
  prompt: text,
  placeholderValue: placeholder.required(),
  varType: Joi.valid('string', 'boolean'),
  sensitive: Joi.boolean(),
  default: text,
  transformations: Joi.object(Object.fromEntries(TRANSFORMATIONS.map((name) => [name, placeholder]))),
  validationRegex: text,
  validation_regex: text,
})

export const SCAFFOLD = Joi.object({
  name: text.required(),
  description: text.required(),
  language: text.required(),
  variables: Joi.array().items(VARIABLE).required().description('List the variables, or write variables: [].'),
  placeholderFilenames: Joi.object({prefix: text, suffix: text}),
  binaryExtensions: texts,
  binaryFiles: texts,
  conditionalPaths: Joi.object().pattern(text, Joi.object({variable: Joi.string().required(), value: text})),
  exclude: texts,
  preGenerate: STEPS,
  postGenerate: STEPS,
  validation: VALIDATION,
}).required()
