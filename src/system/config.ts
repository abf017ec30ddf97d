import fs from 'node:fs'
import path from 'node:path'
import {DEFAULT_LIMITS, type Limits} from './limits.js'
import {expandHome} from './paths.js'

export interface Favourite {
  template: string
  description?: string
  ref?: string
  subfolder?: string
  values?: Record<string, unknown>
}

export interface UserConfig {
  /** Where it was read from, or would be. */
  file: string
  values: Record<string, unknown>
  favourites: Map<string, Favourite>
  limits: Limits
}

/** Reads `chosenFile`, which has to exist, or else config.toml in `configDir`, which need not. */
export async function loadConfig(configDir: string, chosenFile?: string): Promise<UserConfig> {
  const file = chosenFile === undefined ? path.join(configDir, 'config.toml') : path.resolve(expandHome(chosenFile))
  const hasFile = chosenFile !== undefined || fs.existsSync(file)
  const written = hasFile ? await (await import('./config-file.js')).readConfigFile(file) : {}
  return {
    file,
    values: written.values ?? {},
    favourites: new Map(Object.entries({...written.favorites, ...written.favourites})),
    limits: {...DEFAULT_LIMITS, ...written.limits},
  }
}
