import Joi from 'joi'

export interface Settings {
  project_prompt?: string
  project_var_name?: string
  short_description?: string
  long_description?: string
  exclude_render_paths?: string[]
}

export interface Prompt {
  name: string
  type: 'string' | 'number' | 'bool'
  prompt?: string
  default?: string | number | boolean | (string | number)[]
  regex?: string
  min?: number
  max?: number
  choices?: (string | number)[]
  multi?: boolean
  emptyable?: boolean
}

export interface Manifest {
  petridish?: Settings
  prompts?: Prompt[]
}

const text = Joi.string().allow('')

function byType(shape: (item: Joi.Schema) => Joi.Schema): Joi.Schema {
  const items = {string: text, number: Joi.number(), bool: Joi.boolean()}
  return Joi.when('type', {switch: Object.entries(items).map(([is, item]) => ({is, then: shape(item)}))})
}

const PROMPT = Joi.object({
  name: Joi.string().required(),
  type: Joi.valid('string', 'number', 'bool').required(),
  prompt: text,
  default: Joi.when('multi', {
    is: true,
    then: byType((item) => Joi.array().items(item)),
    otherwise: byType((item) => item),
  }),
  regex: text,
  min: Joi.number(),
  max: Joi.number(),
  choices: byType((item) => Joi.array().items(item).min(1)).when('multi', {is: true, then: Joi.required()}),
  multi: Joi.boolean(),
  emptyable: Joi.boolean(),
})

export const MANIFEST_SCHEMA = Joi.object({
  petridish: Joi.object({
    project_prompt: text,
    project_var_name: Joi.string()
      .pattern(/^[a-zA-Z_]\w*$/)
      .description('Use letters, digits and underscores.'),
    short_description: text,
    long_description: text,
    exclude_render_paths: Joi.array().items(text),
  }),
  prompts: Joi.array().items(PROMPT),
})
