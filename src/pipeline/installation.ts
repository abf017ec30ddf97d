import type {Interfaces} from '@oclif/core'
import {failure, messageOf} from '../system/errors.js'
import type {Plugin} from './contract.js'
import {guardedCall} from './watchdog.js'

export interface RegisteredPlugin {
  plugin: Plugin
  /** Built-ins are held to the contract by the compiler; others at run time. */
  isBuiltIn: boolean
}

/** This copy of x402: its version, its folders and its plugins in the order in which they run. */
export interface Installation {
  version: string
  cacheDir: string
  configDir: string
  dataDir: string
  loadPlugins(seconds: number, signal: AbortSignal): Promise<RegisteredPlugin[]>
}

const REGISTER_HOOK = 'x402:register'

/** oclif's `runHook` runs all plugins at once and cannot say which one hangs, so each gets a call of its own. */
async function runRegisterHook(config: Interfaces.Config, owner: Interfaces.Plugin): Promise<unknown[]> {
  const onlyOwner = Object.create(config, {plugins: {value: new Map([[owner.name, owner]])}}) as Interfaces.Config
  const {successes, failures} = await onlyOwner.runHook(REGISTER_HOOK, {}, undefined, true)
  if (failures[0]) throw failures[0].error
  if (successes.length === 0) throw new Error(`its ${REGISTER_HOOK} hook exports no function`)
  return successes.flatMap(({result}) => result as unknown)
}

async function registerInstalled(
  config: Interfaces.Config,
  owner: Interfaces.Plugin,
  seconds: number,
  signal: AbortSignal,
): Promise<Plugin[]> {
  try {
    const offered = await guardedCall(() => runRegisterHook(config, owner), {seconds, signal, plugin: owner.name})
    const {checkPlugin} = await import('./results.js')
    return offered.map(checkPlugin)
  } catch (error) {
    if (signal.aborted) throw error
    const failed = failure({
      code: 'plugin-failed',
      message: `The plugin ${owner.name} could not be loaded: ${messageOf(error)}`,
      fix: `Update it, or remove it with: x402 plugins:uninstall ${owner.name}`,
      cause: error,
    })
    throw Object.assign(failed, {plugin: owner.name, stage: 'register'})
  }
}

export function installationOf(config: Interfaces.Config): Installation {
  const {version, cacheDir, configDir, dataDir} = config
  return {
    version,
    cacheDir,
    configDir,
    dataDir,
    async loadPlugins(seconds, signal) {
      const [installed, builtIn]: [Plugin[], Plugin[]] = [[], []]
      for (const owner of config.plugins.values()) {
        if (!owner.hooks[REGISTER_HOOK]) continue
        if (owner.isRoot) builtIn.push(...((await runRegisterHook(config, owner)) as Plugin[]))
        else installed.push(...(await registerInstalled(config, owner, seconds, signal)))
      }
      installed.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0))
      return [
        ...installed.map((plugin) => ({plugin, isBuiltIn: false})),
        ...builtIn.map((plugin) => ({plugin, isBuiltIn: true})),
      ]
    },
  }
}
