/** @import {ArchiveSource, Context, HttpError, ResolveInput} from 'x402-scaffold' */
/** @import {Registry} from './registry.js' */
/** @import {Settings} from './npmrc.js' */
/** @import {Packument, Release} from './versions.js' */
import {readSettings} from './npmrc.js'
import {headersFor, loginAdvice, registryOf, throughRegistry} from './registry.js'
import {describeChoices, pickRelease} from './versions.js'

const SPEC = /^npm:((?:@[\w~-][\w.~-]*\/)?([\w~-][\w.~-]*))(?:@(.*))?$/i

const NAME_IT_YOURSELF =
  "\nA login that the project's .npmrc takes from a variable is used only if you name the package with --template."

/** The short packument where the registry has one, else the whole. */
const ACCEPT = 'application/vnd.npm.install-v1+json, application/json;q=0.8'

/**
 * @param {string} name
 * @param {Registry} registry
 * @param {Settings} settings
 * @param {Context<'resolve'>} context
 * @returns {Promise<Packument>}
 */
async function fetchPackument(name, registry, settings, {http, error, options}) {
  const url = new URL(name.replace('/', '%2f'), registry.url)
  const headers = headersFor(url, registry, settings)
  try {
    return (await http.get(url.href, {headers: {...headers, accept: ACCEPT}})).json() ?? {}
  } catch (cause) {
    const {status, retryAt} = /** @type {HttpError} */ (cause)
    const advice = loginAdvice(registry.url.href, headers) + (options.isRecorded ? NAME_IT_YOURSELF : '')
    if (status === 404) {
      const message = `The registry ${registry.url} has no package ${name}, or hides it (status 404).`
      const fix = `Check the name, and the registry that your .npmrc gives for it. Is it private? ${advice}`
      throw error({code: 'template-not-found', message, fix, cause})
    }
    if (retryAt || (status !== 401 && status !== 403)) throw cause
    const message = `The registry ${registry.url} refused to show ${name}, with status ${status}.`
    throw error({code: 'access-denied', message, fix: advice, cause})
  }
}

/**
 * Packages published before 2017 have only a SHA-1 in hex.
 * @param {Release} release
 */
function checksumOf({dist}) {
  return dist?.integrity || (dist?.shasum ? `sha1-${Buffer.from(dist.shasum, 'hex').toString('base64')}` : undefined)
}

/**
 * @param {ResolveInput} input
 * @param {Context<'resolve'>} context
 * @returns {Promise<ArchiveSource & {npmLoginAdvice: string}>}
 */
export async function resolvePackage({spec, ref}, context) {
  const {error, log, options} = context
  const [, name, shortName, range] = SPEC.exec(spec) ?? []
  if (!name) {
    throw error({
      code: 'invalid-url',
      message: `${JSON.stringify(spec.replace(/\/\/.*@/s, '//'))} does not name an npm package.`,
      fix: 'Write npm:name or npm:@scope/name, then @version, @range or @tag if you need one. A folder goes in --subfolder.',
    })
  }
  const settings = readSettings(options.cwd, process.env, options.isRecorded)
  const registry = registryOf(name, settings, context)
  const packument = await fetchPackument(name, registry, settings, context)

  const wanted = ref?.trim() || range?.trim() || '*'
  const release = pickRelease(packument, wanted, settings.tag || 'latest')
  if (!release) {
    const message = `${name} has no version that matches ${JSON.stringify(wanted)}.`
    throw error({code: 'ref-not-found', message, fix: describeChoices(packument)})
  }
  const label = `${name}@${release.version}`
  const address = release.dist?.tarball ?? ''
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    const message = `The registry ${registry.url} gives no http(s) tarball for ${label}.`
    throw error({code: 'invalid-response', message, fix: 'Publish it again, or choose another version.'})
  }
  const checksum = checksumOf(release)
  if (!checksum) log.warn(`The registry gives no checksum for ${label}, so it was not verified.`)
  if (release.deprecated) log.warn(`${label} is deprecated: ${release.deprecated}`)

  const tarball = throughRegistry(new URL(address), registry, settings)
  const headers = headersFor(tarball, registry, settings)
  const loginAt = tarball.origin === registry.url.origin ? registry.url.href : `${tarball.origin}/`
  return {
    kind: 'archive',
    url: tarball.href,
    headers,
    checksum,
    ref: release.version,
    floating: !ref?.trim() || ref.trim() !== release.version,
    name: shortName,
    npmLoginAdvice: loginAdvice(loginAt, headers),
  }
}
