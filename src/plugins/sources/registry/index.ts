import type {Plugin} from '../../../pipeline/contract.js'

/** The JSON indexes under `[registries]` in the config, whose templates are named `REGISTRY:template`. */
export const registrySource: Plugin = {
  name: 'x402:registry',

  async discover(_input, context) {
    if (context.config.registries.size === 0) return undefined
    return (await import('./listing.js')).listRegistries(context)
  },

  async resolve(input, context) {
    // A slash after the colon makes a URL or a Windows path.
    const isPrefix = (name: string): boolean =>
      input.spec.startsWith(`${name}:`) && !/^[/\\]/.test(input.spec.slice(name.length + 1))
    const named = [...context.config.registries].find(([name]) => isPrefix(name))
    if (!named) return undefined
    return (await import('./resolve.js')).resolveEntry({...named[1], name: named[0]}, input, context)
  },

  async download(source, context) {
    if (!('registryFailure' in source)) return undefined
    return (await import('./resolve.js')).downloadByOldIndex(source.registryFailure, context)
  },
}
