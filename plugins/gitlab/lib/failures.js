/** @import {HttpError} from 'x402-scaffold' */
/** @import {Instance, Lent} from './instance.js' */
import {requireInstance} from './instance.js'

/**
 * @param {Instance} instance
 * @param {string} project
 */
export function offerGit({base, isGitLabCom}, project) {
  const overSsh = isGitLabCom ? `gl+ssh:${project}` : `git@${new URL(base).hostname}:${project}.git`
  return `fetch it with git, as git+${base}/${project}.git or ${overSsh}`
}

/** @param {Instance} instance */
export function tokenAdvice({headers}) {
  return headers.authorization
    ? 'check that GITLAB_TOKEN is still valid, has the scope read_api and may see it'
    : 'set GITLAB_TOKEN to a token with the scope read_api'
}

/**
 * A GET whose 404 is an answer, and whose 401 and 403 name the token.
 * @param {string} url
 * @param {Instance} instance
 * @param {Lent} context
 */
export async function ask(url, instance, {http, error}) {
  try {
    return await http.get(url, {headers: instance.headers, allow: [404]})
  } catch (cause) {
    const {status, retryAt} = /** @type {HttpError} */ (cause)
    if (retryAt || (status !== 401 && status !== 403)) throw cause
    throw error({
      code: 'access-denied',
      message: `GitLab at ${instance.base} refused the request with status ${status}.`,
      fix: `To get in, ${tokenAdvice(instance)}.`,
      cause,
    })
  }
}

/**
 * @param {Instance} instance
 * @param {Lent} context
 */
export function notGitLab({base}, {error}) {
  return error({
    code: 'invalid-response',
    message: `${base} does not answer as GitLab's API does.`,
    fix: 'Check GITLAB_URL. It is the address of the start page, with any path.',
  })
}

/**
 * @param {HttpError} cause
 * @param {string} project
 * @param {Lent} context
 */
export function explainArchiveFailure(cause, project, context) {
  const {status, retryAt} = cause
  if (status === undefined) return cause
  const instance = requireInstance(context)
  const git = offerGit(instance, project)
  if (retryAt) return context.error({code: cause.code, message: cause.message, fix: `${cause.fix} Or ${git}.`, cause})
  const mayBePrivate = [401, 403, 404].includes(status)
  return context.error({
    code: 'archive-refused',
    message: `GitLab refused the archive of ${project} with status ${status}.`,
    fix: mayBePrivate ? `If it is private, ${tokenAdvice(instance)}. Or ${git}.` : `You can still ${git}.`,
    cause,
  })
}
