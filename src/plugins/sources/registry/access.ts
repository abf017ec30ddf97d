import type {Registry} from '../../../system/config.js'
import {isX402Error} from '../../../system/errors.js'
import {loginHeaders} from '../../../system/http/address.js'

export interface NamedRegistry extends Registry {
  name: string
}

function tokenOf({token, token_env: variable}: Registry): string | undefined {
  return (variable && process.env[variable]?.trim()) || token?.trim()
}

/** The registry's credentials, if `address` is on the origin of its index. */
export function headersFor(registry: Registry, address: string): Record<string, string> {
  const index = new URL(registry.url)
  if (new URL(address).origin !== index.origin) return {}
  const token = tokenOf(registry)
  return token ? {authorization: `Bearer ${token}`} : loginHeaders(index)
}

/** Adds to a refusal where this registry's token comes from. */
export function withTokenHint(error: unknown, registry: NamedRegistry): unknown {
  if (!isX402Error(error) || !['unauthorized', 'forbidden', 'not-found'].includes(error.code)) return error
  const section = `[registries.${registry.name}] in config.toml`
  // The variable goes unnamed, because people put the token itself into token_env.
  const hint =
    registry.token_env && !tokenOf(registry)
      ? `The variable that token_env names under ${section} is not set.`
      : `See url, token and token_env under ${section}.`
  return Object.assign(error, {fix: `${error.fix} ${hint}`})
}
