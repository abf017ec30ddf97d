import Joi from 'joi'
import {failure} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {QUESTION_TYPES} from '../template/model.js'
import type {Plugin, Stage} from './contract.js'

const text = (): Joi.StringSchema => Joi.string().allow('')
const expression = (): Joi.Schema => Joi.object({source: text().required(), evaluate: Joi.function().required()})
const requiredFor = (...kinds: string[]): Joi.Schema =>
  Joi.any().when('kind', {is: Joi.valid(...kinds), then: Joi.string().required()})

function templateSchema(): Joi.Schema {
  const question = Joi.object({
    name: Joi.string().required(),
    type: Joi.valid(...QUESTION_TYPES).required(),
    prompt: text(),
    when: expression(),
    computedDefault: expression(),
    pattern: text(),
    choices: Joi.array()
      .items(Joi.object({value: Joi.alternatives(text(), Joi.number()).required(), label: text()}))
      .when('type', {is: Joi.valid('enum', 'multiselect'), then: Joi.required()}),
  })
  return Joi.object({
    format: Joi.string().required(),
    root: Joi.string().required(),
    metadata: Joi.object({name: Joi.string().required()}).required(),
    questions: Joi.array().items(question).required(),
    variables: Joi.function(),
    files: Joi.function(),
    engine: Joi.object({render: Joi.function().required()}),
    commands: Joi.array().items(expression()),
    nextSteps: Joi.array().items(expression()),
    problems: Joi.array().items(Joi.object()),
  })
}

function planSchema(): Joi.Schema {
  const file = Joi.object({
    path: text().required(),
    contents: Joi.alternatives(text(), Joi.binary(), Joi.object().instance(Uint8Array)),
    source: Joi.string(),
    link: Joi.string(),
    directory: Joi.boolean(),
    mode: Joi.number().integer().min(0),
  }).or('contents', 'source', 'link', 'directory')
  return Joi.object({files: Joi.array().items(file).required()})
}

const SCHEMAS: Record<Stage, () => Joi.Schema> = {
  discover: () =>
    Joi.array().items(
      Joi.object({
        name: Joi.string().required(),
        spec: Joi.string().required(),
        description: text().allow(null),
        author: text().allow(null),
        stars: Joi.number().allow(null),
        language: text().allow(null),
        tags: Joi.array().items(text()).allow(null),
      }),
    ),
  resolve: () =>
    Joi.object({
      kind: Joi.string().required(),
      path: requiredFor('folder'),
      url: requiredFor('git', 'archive'),
      ref: Joi.string(),
      subfolder: text(),
      spec: Joi.string().when('kind', {is: 'alias', then: Joi.required()}),
      name: Joi.string(),
      values: Joi.any().when('kind', {is: 'alias', then: Joi.object()}),
      checksum: Joi.string(),
      commit: Joi.string(),
      headers: Joi.object().pattern(Joi.string(), text()),
    }),
  download: () => Joi.object({path: Joi.string().required(), commit: Joi.string(), digest: Joi.string()}),
  validate: templateSchema,
  prompt: () => Joi.object(),
  render: planSchema,
  post: () => Joi.any(),
}

function faultIn(schema: Joi.Schema, value: unknown): string | undefined {
  return schema.label('result').validate(value, {allowUnknown: true, convert: false}).error?.message
}

export function checkResult(stage: Stage, plugin: string, result: unknown): void {
  const fault = faultIn(SCHEMAS[stage](), result)
  if (fault === undefined) return
  throw failure({
    code: 'plugin-invalid-result',
    message: `The plugin ${plugin} returned something that the ${stage} stage cannot use: ${fault}.`,
    fix: 'Tell its author, or uninstall it. A handler returns undefined to pass.',
  })
}

export function checkPlugin(offered: unknown): Plugin {
  const stages = Object.keys(SCHEMAS)
  const handlers = Object.fromEntries(stages.map((stage) => [stage, Joi.function()]))
  const fault = faultIn(Joi.object({name: Joi.string().required(), ...handlers}).required(), offered)
  if (fault !== undefined) throw new Error(`its hook must return {name, ...handlers}, but ${fault}`)
  const plugin = offered as Plugin
  if (!stages.some((stage) => stage in plugin)) {
    const hints = Object.keys(plugin).map((key) => (key === 'name' ? '' : didYouMean(key, stages)))
    if (hints.some(Boolean)) throw new Error(`it has no handler that we know. ${hints.join('').trim()}`)
  }
  return plugin
}
