import Joi from 'joi'

export interface Placeholder {
  type?: 'string' | 'text' | 'editor' | 'bool' | 'array'
  prompt: string
  default?: string | boolean | string[]
  regex?: string
  choices?: (string | {value: string; label?: string})[]
}

/** What `[template]` says about files. A `conditional` block has the same three keys. */
export interface FileRules {
  include?: string[]
  exclude?: string[]
  ignore?: string[]
}

export const FILE_RULE_KEYS = ['include', 'exclude', 'ignore'] as const

export interface Settings extends FileRules {
  sub_templates?: string[]
  cargo_generate_version?: string
  vcs?: string
  init?: boolean
}

const text = Joi.string().allow('')
const list = (example: string): Joi.ArraySchema =>
  Joi.array().items(text).description(`Write a list of strings, such as ["${example}"].`)
const flag = Joi.boolean().description('Write true or false, without quotes.')

const fileRules = {include: list('Cargo.toml'), exclude: list('*.png'), ignore: list('notes.md')}

export const BLOCK_SCHEMA = Joi.object({...fileRules, placeholders: Joi.object()}).description(
  'Write a table with include, exclude, ignore or placeholders.',
)

export const MANIFEST_SCHEMA = Joi.object({
  template: Joi.object({
    cargo_generate_version: Joi.string().description('Write a Cargo version requirement, such as ">=0.10.0".'),
    sub_templates: list('server').min(1),
    ...fileRules,
    vcs: Joi.string().valid('Git', 'None').insensitive().description('Write "Git" or "None".'),
    init: flag,
    fmt: flag,
  }),
  placeholders: Joi.object(),
  hooks: Joi.object({init: list('init.rhai'), pre: list('pre.rhai'), post: list('post.rhai')}),
  conditional: Joi.object(),
})

const choices = Joi.array()
  .items(
    Joi.alternatives().conditional(Joi.object(), {
      then: Joi.object({value: text.required(), label: text}),
      otherwise: text,
    }),
  )
  .description('List the choices, each a string or a table such as {value = "pg", label = "PostgreSQL"}.')
const refused = (fix: string): Joi.Schema => Joi.forbidden().description(fix)

const anyPlaceholder = Joi.object({
  type: Joi.string()
    .valid('string', 'text', 'editor', 'bool', 'array')
    .description('Write "string", "text", "editor", "bool" or "array".'),
  prompt: text.required().description('Give the question to ask, such as prompt = "Which port?".'),
  default: Joi.any(),
  regex: text.description('Write the regular expression as a string.'),
  choices,
}).description('Write a table, such as {type = "string", prompt = "Which port?"}.')

const noChoices = refused('Remove choices, or make the type "string" or "array".')
const noRegex = refused('Remove regex, or make the type "string", "text" or "editor".')
const textDefault = text.description('Put the default in quotes, or change the type.')

/** The rules for a placeholder that says it is of this type. */
export function placeholderSchema(type: unknown = 'string'): Joi.Schema {
  switch (type) {
    case 'string':
      return anyPlaceholder.keys({default: textDefault, choices: choices.min(1)})
    case 'text':
    case 'editor':
      return anyPlaceholder.keys({default: textDefault, choices: noChoices})
    case 'bool':
      return anyPlaceholder.keys({default: flag, choices: noChoices, regex: noRegex})
    case 'array':
      return anyPlaceholder.keys({default: list('serde'), regex: noRegex})
    default:
      return anyPlaceholder
  }
}
