import Joi from 'joi'
import type {Favourite} from './config.js'
import {readDocument} from './documents/document.js'
import {checkSchema} from './documents/schema.js'
import {throwOnErrors, usageError} from './errors.js'
import {DEFAULT_LIMITS, type Limits} from './limits.js'

export interface ConfigFile {
  values?: Record<string, unknown>
  favourites?: Record<string, Favourite>
  favorites?: Record<string, Favourite>
  limits?: Partial<Limits>
}

function configSchema(): Joi.Schema {
  const favourites = Joi.object().pattern(
    Joi.string(),
    Joi.object({
      template: Joi.string().required().description('Name the template as for create: template = "owner/repo".'),
      description: Joi.string().allow(''),
      ref: Joi.string(),
      subfolder: Joi.string(),
      values: Joi.object(),
    }),
  )
  const limit = Joi.number().integer().min(1).description('Give a whole number above zero, without quotes or a unit.')
  return Joi.object({
    values: Joi.object(),
    favourites,
    favorites: favourites,
    limits: Joi.object(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, limit]))),
  })
}

export async function readConfigFile(file: string): Promise<ConfigFile> {
  const document = await readDocument(file, {file, syntax: 'toml', limits: DEFAULT_LIMITS, makeError: usageError})
  throwOnErrors(checkSchema(configSchema(), document.data, document), usageError)
  return document.data as ConfigFile
}
