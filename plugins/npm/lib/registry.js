/** @import {Context} from 'x402-scaffold' */
/** @import {Settings} from './npmrc.js' */

import {unescape} from 'node:querystring'

/** @typedef {{url: URL, login?: string}} Registry Its URL ends in a slash and holds no login. */

const PUBLIC_REGISTRY = 'https://registry.npmjs.org/'

/** @param {string} pair `user:password` */
const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`

/**
 * The Authorization header of the longest `//host/path` key that `url` starts with.
 * @param {URL} url
 * @param {Settings} settings
 */
function loginFor({host, pathname}, settings) {
  const parts = `${host}${pathname}`.split('/')
  for (let length = parts.length; length > 0; length--) {
    const prefix = `//${parts.slice(0, length).join('/')}`
    for (const key of [`${prefix}/`, prefix]) {
      const [token, auth, user, password] = ['_authToken', '_auth', 'username', '_password'].map(
        (name) => settings[`${key}:${name}`],
      )
      if (token) return `Bearer ${token}`
      if (auth) return `Basic ${auth}`
      if (user && password) return basic(`${user}:${Buffer.from(password, 'base64').toString()}`)
    }
  }
  return undefined
}

/**
 * @param {string} name The package's.
 * @param {Settings} settings
 * @param {Pick<Context, 'error'>} context
 * @returns {Registry}
 */
export function registryOf(name, settings, {error}) {
  const scoped = `${name.split('/')[0]}:registry`
  const key = name.startsWith('@') && settings[scoped] ? scoped : 'registry'
  const address = settings[key] || PUBLIC_REGISTRY
  if (!/^https?:\/\//i.test(address) || address.includes('${') || !URL.canParse(address)) {
    throw error({
      code: 'invalid-url',
      message: `npm's setting "${key}" is not an http(s) URL.`,
      fix: 'Mend it in your .npmrc, and set any ${VARIABLE} that it names.',
    })
  }
  const url = new URL(address.replace(/\/*$/, '/'))
  const inUrl = url.username ? basic(unescape(`${url.username}:${url.password}`)) : undefined
  url.username = url.password = ''
  return {url, login: loginFor(url, settings) ?? inUrl}
}

/**
 * Some mirrors pass on the public registry's addresses, and npm then asks the mirror all the same.
 * @param {URL} tarball
 * @param {Registry} registry
 * @param {Settings} settings
 */
export function throughRegistry(tarball, {url}, settings) {
  const setting = settings['replace-registry-host'] ?? 'npmjs'
  const replaced = setting === 'npmjs' ? new URL(PUBLIC_REGISTRY).host : setting
  if (replaced !== 'always' && replaced !== tarball.host) return tarball
  const {pathname} = tarball
  return Object.assign(new URL(url), {
    pathname: pathname.startsWith(url.pathname) ? pathname : url.pathname + pathname.slice(1),
  })
}

/**
 * A URL without a login of its own shares the registry's only if it is on the same origin.
 * @param {URL} url
 * @param {Registry} registry
 * @param {Settings} settings
 * @returns {Record<string, string>}
 */
export function headersFor(url, registry, settings) {
  const authorization = loginFor(url, settings) ?? (url.origin === registry.url.origin ? registry.login : undefined)
  return authorization ? {authorization} : {}
}

/**
 * @param {string} address What to log in to.
 * @param {Record<string, string>} sent The headers that did not get us in.
 */
export function loginAdvice(address, {authorization}) {
  const unset = /\$\{(\w+)\}/.exec(authorization ?? '')?.[1]
  if (unset) return `Set ${unset}, which your .npmrc takes the login from.`
  if (authorization) return `Check that your login may read it, or renew it with: npm login --registry ${address}`
  return `Log in with "npm login --registry ${address}", or add ${address.replace(/^\w+:/, '')}:_authToken to your .npmrc.`
}
