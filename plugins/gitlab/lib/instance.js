/** @import {Context} from 'x402-scaffold' */

/**
 * @typedef {object} Instance
 * @property {string} base Its address, with any path but no closing slash.
 * @property {boolean} isGitLabCom
 * @property {Record<string, string>} headers To send to `base` alone.
 */

/** @typedef {Pick<Context, 'http' | 'error'>} Lent */

const GITLAB_COM = 'https://gitlab.com'

/** GitLab CI sets `CI_SERVER_URL` in every job. */
const ADDRESS_VARIABLES = ['GITLAB_URL', 'CI_SERVER_URL']

const addressVariable = () => ADDRESS_VARIABLES.find((name) => process.env[name]?.trim())

/** @returns {Instance | undefined} Undefined if the address that is set cannot be used. */
export function findInstance() {
  const address = process.env[addressVariable() ?? '']?.trim() ?? GITLAB_COM
  const withScheme = address.includes('://') ? address : `https://${address}`
  if (!URL.canParse(withScheme)) return undefined
  const {protocol, username, password, origin, pathname} = new URL(withScheme)
  if (!/^https?:$/.test(protocol) || username || password) return undefined
  const base = origin + pathname.replace(/(\/api\/v4)?\/*$/, '')
  const token = process.env.GITLAB_TOKEN?.trim()
  // Not PRIVATE-TOKEN: proxies and logs know to treat only Authorization as a secret.
  return {base, isGitLabCom: base === GITLAB_COM, headers: token ? {authorization: `Bearer ${token}`} : {}}
}

/**
 * @param {Lent} context
 * @returns {Instance}
 */
export function requireInstance({error}) {
  const instance = findInstance()
  if (instance) return instance
  throw error({
    code: 'invalid-url',
    message: `${addressVariable()} is not the address of a GitLab instance.`,
    fix: 'Set GITLAB_URL like https://gitlab.example.com, without a login. A token goes in GITLAB_TOKEN.',
  })
}

/**
 * @param {Instance} instance
 * @param {string} project Its whole path, groups included.
 */
export const projectApi = ({base}, project) => `${base}/api/v4/projects/${encodeURIComponent(project)}`

/**
 * On a machine without GITLAB_URL, `gl:` would mean a stranger's project on GitLab.com, so others are named in full.
 * @param {Instance} instance
 * @param {string} project
 */
export const specOf = ({base, isGitLabCom}, project) => (isGitLabCom ? `gl:${project}` : `${base}/${project}`)
