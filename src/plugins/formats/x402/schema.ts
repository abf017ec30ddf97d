import Joi from 'joi'
import parseVersion from 'semver/functions/parse.js'
import {type Keys, type Presence, tableOf} from '../../../system/documents/table-schema.js'

// A description is shown as the fix when its key is missing or wrong.
// Building a schema takes longer than checking with it, so each is built only when it is needed.

/** A least version may leave out its last parts, as Rust's own `1.70` does. */
export function completeVersion(version: string): string | undefined {
  const padding = /^\d+$/.test(version) ? '.0.0' : /^\d+\.\d+$/.test(version) ? '.0' : ''
  return /^\d\S*$/.test(version) ? parseVersion(version + padding)?.version : undefined
}

const textThat = (isValid: (text: string) => unknown, complaint: string): Joi.StringSchema =>
  Joi.string().custom((text: string, helpers) => (isValid(text) ? text : helpers.message({custom: complaint})))

const leastVersion = (): Joi.Schema => textThat(completeVersion, 'must be a version number')
const isVersion = (text: string): unknown => /^\d\S*$/.test(text) && parseVersion(text)
const isHttps = (text: string): boolean => /^https:\/\/\S+$/i.test(text) && URL.canParse(text)

const condition = (): Joi.Schema =>
  Joi.string().description(`Write a Liquid condition in quotes, such as when = "db == 'postgres'".`)
const globs = (): Joi.Schema =>
  Joi.array().items(Joi.string()).description('Write a list of globs, such as ["src/**", "README.md"].')

const metadata = (has: Presence): Joi.Schema =>
  tableOf(has, {
    name: Joi.string().max(100).required().description('Write name = "My template", in 1 to 100 characters.'),
    description: Joi.string()
      .min(10)
      .max(200)
      .required()
      .description('Write description = "What the template makes", in 10 to 200 characters.'),
    version: textThat(isVersion, 'must be a semantic version').required().description('Write version = "1.0.0".'),
    authors: Joi.array().items(Joi.string()).min(1).required().description('Write authors = ["Your Name"].'),
    repository: textThat(isHttps, 'must be an HTTPS URL')
      .required()
      .description('Write repository = "https://github.com/OWNER/REPO". Any host will do.'),
    tags: () =>
      Joi.array().items(Joi.string()).max(10).description('Write up to 10 tags, such as tags = ["api", "rust"].'),
    language: () => Joi.string().description('Write language = "TypeScript".'),
    min_rust_version: () => leastVersion().description('Write min_rust_version = "1.70", in quotes.'),
    min_x402_cli_version: () => leastVersion().description('Write min_x402_cli_version = "0.6.0", in quotes.'),
  })
    .required()
    .description('Add a [template] section with name, description, version, authors and repository.')

export const manifestSchema = (has: Presence, hasMetadata: Presence): Joi.Schema =>
  tableOf(has, {
    template: metadata(hasMetadata),
    parameters: () =>
      Joi.object().description('Write [parameters], and under it lines like port = { type = "number" }.'),
    derived: () => Joi.object().description('Write [derived], and under it lines like slug = "{{ project_name }}".'),
    files: () =>
      Joi.object({
        include: globs(),
        exclude: globs(),
        copy_only: globs(),
        conditional: Joi.array().description('Start each rule with [[files.conditional]], in double brackets.'),
      }),
    commands: () => Joi.array().description('Start each command with [[commands]], in double brackets.'),
    next: () => Joi.object({steps: Joi.array().description('Write a list, such as steps = ["npm install"].')}),
    test: () => Joi.any(),
  })

export const conditionalFilesSchema = (): Joi.Schema =>
  Joi.object({when: condition().required(), include: globs().required()})

export const commandSchema = (): Joi.ObjectSchema =>
  Joi.object({
    run: Joi.alternatives(Joi.string(), Joi.array().ordered(Joi.string()).items(Joi.string().allow('')).min(1))
      .required()
      .description('Write the program and its arguments, such as run = ["npm", "install"].'),
    when: condition(),
    cwd: Joi.string().description('Write a folder of the project, such as cwd = "web".'),
    env: Joi.object()
      .pattern(/^[^=\0]+$/, Joi.string().allow('').description('Put the value in quotes.'))
      .description('Write env = { NAME = "value" }.'),
  })

export const conditionalStepSchema = (): Joi.Schema =>
  Joi.object({text: Joi.string().required(), when: condition()}).description(
    'Write a step as "npm install", or as { text = "docker build .", when = "docker" }.',
  )

const choiceValue = (): Joi.Schema[] => [Joi.string().allow(''), Joi.number()]
const choices = (): Joi.Schema =>
  Joi.array()
    .items(
      Joi.alternatives(
        ...choiceValue(),
        Joi.object({value: Joi.alternatives(...choiceValue()).required(), label: Joi.string()}),
      ),
    )
    .min(1)
    .description('List the choices, such as choices = ["a", { value = "b", label = "Bee" }].')

const defaultOf = (literal: Joi.Schema, example: string): Joi.Schema =>
  literal.description(`Write a default of the parameter's type, such as default = ${example}.`)

const common = {type: () => Joi.any(), description: () => Joi.string().allow(''), when: condition}
const text = {
  ...common,
  default: () => defaultOf(Joi.string().allow(''), '"text"'),
  pattern: () => Joi.string().allow(''),
  pattern_hint: () => Joi.string(),
}
const count = (): Joi.Schema => Joi.number().integer().min(0)
const withChoices = (has: Presence, keys: Keys): Joi.ObjectSchema =>
  tableOf(has, {...common, choices, enum: choices, ...keys})
    .xor('choices', 'enum')
    .messages({'object.missing': 'has no choices', 'object.xor': 'has both choices and enum'})
    .description('Give it one list of choices, such as choices = ["a", "b"].')

export const PARAMETERS = {
  string: (has) => tableOf(has, text),
  boolean: (has) => tableOf(has, {...common, default: () => defaultOf(Joi.boolean(), 'true')}),
  enum: (has) => withChoices(has, {default: () => defaultOf(Joi.alternatives(...choiceValue()), '"a"')}),
  number: (has) =>
    tableOf(has, {
      ...common,
      default: () => defaultOf(Joi.number(), '8080'),
      min: () => Joi.number(),
      max: () => Joi.number(),
      integer: () => Joi.boolean(),
    }),
  multiselect: (has) =>
    withChoices(has, {default: () => defaultOf(Joi.array().items(...choiceValue()), '["a"]'), min: count, max: count}),
  date: (has) =>
    tableOf(has, {...common, default: () => defaultOf(Joi.alternatives(Joi.string(), Joi.date()), '"2030-01-31"')}),
  file: (has) => tableOf(has, text),
  secret: (has) => tableOf(has, text),
} satisfies Record<string, (has: Presence) => Joi.Schema>
