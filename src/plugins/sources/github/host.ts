import {usageError} from '../../../system/errors.js'

/** One GitHub: github.com or an Enterprise installation. */
export interface Host {
  /** The REST root, without a closing slash. */
  api: string
  /** The origin of its pages, its archives and git. */
  web: string
}

export interface Token {
  /** The variable that holds it, for messages. */
  variable: string
  value: string
}

const PUBLIC_HOST: Readonly<Host> = {api: 'https://api.github.com', web: 'https://github.com'}

/** Undefined if X402_GITHUB_API_URL cannot be used. */
function findConfiguredHost(): Host | undefined {
  const given = process.env.X402_GITHUB_API_URL?.trim() || PUBLIC_HOST.api
  const url = URL.canParse(given) ? new URL(given) : undefined
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) return undefined
  const root = url.pathname.replace(/\/+$/, '')
  // Enterprise Server has its API under /api/v3; github.com and ghe.com have it on a host of its own.
  return {api: url.origin + root, web: root ? url.origin : url.origin.replace('//api.', '//')}
}

/** The GitHub that `gh:` and the search mean. */
export function configuredHost(): Host {
  const host = findConfiguredHost()
  if (host) return host
  throw usageError({
    code: 'github-api-url-invalid',
    message: 'X402_GITHUB_API_URL is not the URL of a GitHub API.',
    fix: 'Set it to something like https://github.example.com/api/v3, with no login or query, or unset it.',
  })
}

export function isConfigured({api}: Host): boolean {
  return api === findConfiguredHost()?.api
}

/** The GitHub whose pages are at `origin`, if we know one. */
export function hostAt(origin: string): Host | undefined {
  const web = origin.replace(/^https:\/\/www\.github\.com$/, PUBLIC_HOST.web)
  return [findConfiguredHost(), PUBLIC_HOST].find((host) => host?.web === web)
}

/** The token belongs to the configured GitHub, and no other gets it. */
export function tokenFor(host: Host): Token | undefined {
  const variable = ['GITHUB_TOKEN', 'GH_TOKEN'].find((name) => process.env[name]?.trim())
  if (variable === undefined || !isConfigured(host)) return undefined
  const value = process.env[variable]?.trim() ?? ''
  if (/^[!-~]+$/.test(value)) return {variable, value}
  throw usageError({
    code: 'github-token-invalid',
    message: `${variable} holds a space, a line break or another character that no token has.`,
    fix: 'Set it to the token alone, or unset it.',
  })
}
