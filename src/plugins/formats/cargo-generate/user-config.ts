import path from 'node:path'
import Joi from 'joi'
import type {AliasSource, ResolveInput, Services} from '../../../pipeline/contract.js'
import type {TemplateEntry} from '../../../system/cache/types.js'
import {withoutLogin} from '../../../system/credentials.js'
import {type Document, isTable, readDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {respellKeys} from '../../../system/documents/spelling.js'
import {isX402Error, throwOnErrors, usageError} from '../../../system/errors.js'
import {expandHome} from '../../../system/paths.js'
import type {StandingAnswers} from '../../../template/model.js'
import {findCargoConfig} from './cargo-home.js'

interface CargoFavourite {
  git?: string
  path?: string
  branch?: string
  tag?: string
  revision?: string
  subfolder?: string
  values?: Record<string, unknown>
  vcs?: string
  init?: boolean
  overwrite?: boolean
}

const FAVOURITE_KEYS = {
  ...Object.fromEntries(['git', 'path', 'branch', 'tag', 'revision', 'vcs'].map((key) => [key, Joi.string()])),
  subfolder: Joi.string().allow(''),
  values: Joi.object(),
  init: Joi.boolean(),
  overwrite: Joi.boolean(),
  description: Joi.any(),
}

const FAVOURITE_SCHEMA = Joi.object(FAVOURITE_KEYS)
  .or('git', 'path')
  .unknown()
  .description('Write a table that names the template with git = "URL" or path = "FOLDER".')

function tableIn(document: Document | undefined, key: string): Record<string, unknown> {
  const table = isTable(document?.data) ? document.data[key] : undefined
  return isTable(table) ? table : {}
}

/** The file belongs to another tool, so a fault in it costs a warning and never stands in the way of a template. */
async function readCargoConfig({limits, log}: Services): Promise<Document | undefined> {
  const file = findCargoConfig()
  try {
    if (!file) return undefined
    const document = await readDocument(file, {file, syntax: 'toml', limits, makeError: usageError, doubtsPaths: true})
    respellKeys(document, [], document.data, ['favorites', 'values'])
    for (const [name, entry] of Object.entries(tableIn(document, 'favorites')))
      respellKeys(document, ['favorites', name], entry, Object.keys(FAVOURITE_KEYS))
    return document
  } catch (error) {
    if (!isX402Error(error)) throw error
    log.warn(`cargo-generate's favourites and values are not used. ${error.message} ${error.fix}`)
    return undefined
  }
}

export async function listFavourites(services: Services): Promise<TemplateEntry[]> {
  return Object.entries(tableIn(await readCargoConfig(services), 'favorites')).flatMap(([name, entry]) => {
    if (!isTable(entry) || services.config.favourites.has(name)) return []
    const {description, git, path: folder} = entry
    const source = git ?? folder
    if (typeof source !== 'string') return []
    const fallback = `Your cargo-generate favourite for ${withoutLogin(source)}`
    return [{name, spec: name, description: typeof description === 'string' ? description : fallback}]
  })
}

export async function resolveFavourite(input: ResolveInput, services: Services): Promise<AliasSource | undefined> {
  const {options, log} = services
  const document = await readCargoConfig(services)
  const favourites = tableIn(document, 'favorites')
  if (!document || !Object.hasOwn(favourites, input.spec)) return undefined
  const at = ['favorites', input.spec]
  throwOnErrors(checkSchema(FAVOURITE_SCHEMA, favourites[input.spec], document, {at}), usageError)

  const favourite = favourites[input.spec] as CargoFavourite
  const {git, path: folder = '.', branch, tag, revision} = favourite
  const flags = [
    favourite.init && !options.init ? ['--init'] : [],
    favourite.overwrite ? ['--overwrite'] : [],
    favourite.vcs?.toLowerCase() === 'none' && options.git ? ['--no-git'] : [],
  ].flat()
  if (flags.length > 0)
    log.warn(`The favourite ${input.spec} asks for ${flags.join(' and ')}, which only the command line can give.`)
  return {
    kind: 'alias',
    spec: git ?? path.resolve(options.cwd, expandHome(folder)),
    ref: input.ref ?? (git && (revision ?? tag ?? branch)),
    subfolder: input.subfolder ?? favourite.subfolder,
    values: favourite.values,
  }
}

/** The values in cargo-generate's config file, and in the file that its environment variable names. */
export async function readStandingAnswers(services: Services): Promise<StandingAnswers[]> {
  const {options, limits} = services
  const standing: StandingAnswers[] = []
  const add = (document: Document | undefined, below: StandingAnswers['below']): void => {
    if (document) standing.push({values: tableIn(document, 'values'), origin: `in ${document.file}`, below})
  }
  const named = process.env.CARGO_GENERATE_TEMPLATE_VALUES_FILE
  if (named) {
    const file = `${named} (CARGO_GENERATE_TEMPLATE_VALUES_FILE)`
    const where = path.resolve(options.cwd, expandHome(named))
    const document = await readDocument(where, {file, syntax: 'toml', limits, makeError: usageError, doubtsPaths: true})
    const schema = Joi.object({values: Joi.object().required().description('Put the answers under [values].')})
    throwOnErrors(checkSchema(schema.unknown(), document.data, document), usageError)
    add(document, 'environment')
  }
  add(await readCargoConfig(services), 'config')
  return standing
}
