import {isX402Error, sourceError, type X402Error} from '../../../system/errors.js'
import type {HttpError} from '../../../system/http/types.js'
import {didYouMean} from '../../../system/nearest.js'
import {listOf, plural} from '../../../system/text.js'
import {type Repository, specOf} from './address.js'
import {type Host, isConfigured, type Token} from './host.js'

const RATE_LIMITED = 'github-rate-limited'
const NOT_FOUND = 'github-repository-not-found'

export const isRateLimit = (error: unknown): error is X402Error => isX402Error(error) && error.code === RATE_LIMITED
export const isNotFound = (error: unknown): error is X402Error => isX402Error(error) && error.code === NOT_FOUND

function howToLogIn(host: Host): string {
  return isConfigured(host)
    ? 'set GITHUB_TOKEN or GH_TOKEN'
    : 'unset X402_GITHUB_API_URL and set GITHUB_TOKEN to a token for github.com'
}

function rateLimited(cause: HttpError, retryAt: Date, host: Host, token?: Token): X402Error {
  const minutes = Math.max(1, Math.ceil((retryAt.getTime() - Date.now()) / 60_000))
  const wait = `Try again in ${plural(minutes, 'minute')}, at ${retryAt.toISOString().slice(11, 19)} UTC`
  const quota =
    cause.headers?.['x-ratelimit-resource'] === 'search'
      ? '10 searches a minute without a token and 30 with one'
      : '60 requests an hour without a token and 5,000 with most tokens'
  return sourceError({
    code: RATE_LIMITED,
    message: `GitHub's rate limit for ${token ? `the token in ${token.variable}` : 'your address'} is used up.`,
    fix: `${wait}${token ? '' : `, or ${howToLogIn(host)}`}. GitHub allows ${quota}.`,
    cause,
  })
}

/** Says what a 401, 403 or 429 from the API means. Any other error is returned as it is. */
export function explainRefusal(cause: HttpError, host: Host, token?: Token): X402Error {
  const {status, retryAt, headers} = cause
  if (retryAt) return rateLimited(cause, retryAt, host, token)
  if (status !== 401 && status !== 403) return cause
  if (!token) {
    const message = `${host.api} refuses requests without a token (${status}).`
    return sourceError({code: 'github-token-needed', message, fix: `To log in, ${howToLogIn(host)}.`, cause})
  }
  const permission = headers?.['x-github-sso']
    ? "Authorise the token for the organisation's single sign-on."
    : "Give the token the right to read the repository's contents."
  return sourceError({
    code: 'github-token-refused',
    message: `${host.api} refuses the token in ${token.variable} (${status}).`,
    fix:
      status === 403 ? permission : `It may have expired. Renew it, or unset ${token.variable} for public templates.`,
    cause,
  })
}

export function repositoryNotFound(repository: Repository, token?: Token): X402Error {
  const access = token
    ? `the token in ${token.variable} must be allowed to read it`
    : `${howToLogIn(repository.host)}, or log in with git`
  return sourceError({
    code: NOT_FOUND,
    message: `${repository.host.web} has no repository ${repository.fullName}, or it is private.`,
    fix: `Check the spelling; a folder is written ./${repository.fullName}. For a private repository, ${access}.`,
  })
}

export function repositoryEmpty(repository: Repository): X402Error {
  return sourceError({
    code: 'github-repository-empty',
    message: `${specOf(repository)} is an empty repository.`,
    fix: 'Commit the template and push it, or check the name.',
  })
}

export function refNotFound(repository: Repository, ref: string, names: string[]): X402Error {
  return sourceError({
    code: 'github-ref-not-found',
    message: `${specOf(repository)} has no branch, tag or commit ${JSON.stringify(ref)}.`,
    fix:
      names.length > 0
        ? `${didYouMean(ref, names)}Give --ref a commit or one of: ${listOf(names)}.`
        : 'Check its spelling, and that it has been pushed.',
  })
}
