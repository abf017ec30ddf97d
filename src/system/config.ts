import path from 'node:path'
import {usageError} from './errors.js'
import {DEFAULT_LIMITS, type Limits} from './limits.js'
import {expandHome, statOf} from './paths.js'
import {findSavedName} from './saved-name.js'
import {nothingSpent} from './spending.js'

export interface Favourite {
  template: string
  description?: string
  ref?: string
  subfolder?: string
  values?: Record<string, unknown>
}

export interface Registry {
  url: string
  token?: string
  /** The environment variable that holds the token. */
  token_env?: string
}

export interface UserConfig {
  /** Where it was read from, or would be. */
  file: string
  values: Record<string, unknown>
  favourites: Map<string, Favourite>
  registries: Map<string, Registry>
  /** The folder of saved templates. */
  templatesDir: string
  /** How long a list stays fresh. */
  cacheTtlSeconds: number
  limits: Limits
}

const CONFIG_FILE = 'config.toml'
const DEFAULT_TTL_SECONDS = 3600

function ttlFromEnvironment(): number | undefined {
  const text = process.env.X402_CACHE_TTL?.trim()
  if (!text) return undefined
  if (/^\d+$/.test(text)) return Number(text)
  throw usageError({
    code: 'invalid-value',
    message: `X402_CACHE_TTL is ${JSON.stringify(text)}, which is not a number of seconds.`,
    fix: 'Set it to a whole number, such as 3600.',
  })
}

/** Reads `chosenFile`, which has to exist, or else config.toml in `configDir`, which need not. */
export async function loadConfig(configDir: string, chosenFile?: string): Promise<UserConfig> {
  const ownFile = (): string => path.join(configDir, findSavedName(configDir, CONFIG_FILE, usageError) ?? CONFIG_FILE)
  const file = chosenFile === undefined ? ownFile() : path.resolve(expandHome(chosenFile))
  const hasFile = chosenFile !== undefined || statOf(file) !== undefined
  const written = hasFile ? await (await import('./config-file.js')).readConfigFile(file) : {}
  return {
    file,
    values: written.values ?? {},
    favourites: new Map(Object.entries({...written.favorites, ...written.favourites})),
    registries: new Map(Object.entries(written.registries ?? {})),
    templatesDir: path.resolve(expandHome(process.env.X402_TEMPLATES_DIR || path.join(configDir, 'templates'))),
    cacheTtlSeconds: ttlFromEnvironment() ?? written.cache_ttl ?? DEFAULT_TTL_SECONDS,
    limits: {...DEFAULT_LIMITS, ...written.limits, spent: nothingSpent()},
  }
}
