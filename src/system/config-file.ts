import Joi from 'joi'
import type {Favourite, Registry} from './config.js'
import {readDocument} from './documents/document.js'
import {checkSchema} from './documents/schema.js'
import {type ErrorFactory, throwOnErrors, usageError} from './errors.js'
import {DEFAULT_LIMITS, type Limits} from './limits.js'

export interface ConfigFile {
  values?: Record<string, unknown>
  favourites?: Record<string, Favourite>
  favorites?: Record<string, Favourite>
  registries?: Record<string, Registry>
  cache_ttl?: number
  limits?: Partial<Limits>
}

const MAY_HOLD_SECRET = /token|secret|password|key|:\/\/[^/]*@/i

/** Quotes the line at fault only if it cannot be one with a token. */
const configError: ErrorFactory = (facts) =>
  usageError(MAY_HOLD_SECRET.test(facts.sourceLine ?? '') ? {...facts, sourceLine: undefined} : facts)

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
    registries: Joi.object().pattern(
      Joi.string(),
      Joi.object({
        url: Joi.string()
          .uri({scheme: ['https', 'http']})
          .required()
          .description('Give the https: URL of its index.'),
        token: Joi.string(),
        token_env: Joi.string(),
      }),
    ),
    cache_ttl: Joi.number().integer().min(0).description('Give a whole number of seconds, such as 3600.'),
    limits: Joi.object(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, limit]))),
  })
}

export async function readConfigFile(file: string): Promise<ConfigFile> {
  const document = await readDocument(file, {
    file,
    syntax: 'toml',
    limits: DEFAULT_LIMITS,
    makeError: configError,
    doubtsPaths: true,
  })
  throwOnErrors(checkSchema(configSchema(), document.data, document), configError)
  return document.data as ConfigFile
}
