import {withoutLogin} from '../system/credentials.js'
import {EXIT, isX402Error, sourceError, type X402Error} from '../system/errors.js'
import {didYouMean, nearest} from '../system/nearest.js'
import type {AliasSource, Download, ResolveInput, Source} from './contract.js'
import {discoverTemplates} from './discover.js'
import {type Fetch, fetchedAs, reuse} from './fetched.js'
import type {Run} from './run.js'

const MOST_ALIASES = 5

function unknownKind({kind}: Source): X402Error {
  return sourceError({
    code: 'unknown-source-kind',
    message: `No plugin downloads a source of the kind "${kind}".`,
    fix: 'Install the plugin that does, with x402 plugins:install.',
  })
}

async function unknownTemplate(run: Run, spec: string): Promise<X402Error> {
  run.listings.network = 'unwanted'
  const known = await discoverTemplates(run)
  const specByName = new Map(
    known.flatMap((it) => [[it.name, it.spec] as const, [it.spec, it.spec] as const]).reverse(),
  )
  const close = [...new Set(nearest(spec, specByName.keys(), 4).map((name) => `"${specByName.get(name)}"`))]
  const prefix = /^([a-z][\w+-]+):/i.exec(spec)?.[1]
  const hint = prefix
    ? `No plugin or registry is set up for "${prefix}:". ${didYouMean(prefix, run.services.config.registries.keys())}`
    : close.length > 0
      ? `Did you mean ${close.slice(0, 3).join(' or ')}? `
      : ''
  // In an address that nothing reads, a password may hold any character.
  const shown = withoutLogin(spec.replace(/:\/\/.*@/s, '://'))
  return sourceError({
    code: 'template-not-found',
    message: `There is no template called ${JSON.stringify(shown)}.`,
    fix: `${hint}Give a name from "x402 list" such as hono-api, a folder such as ./my-template, a URL or owner/repo.`,
  })
}

function checkDigest({digest}: Download, checksum: string | undefined, spec: string): void {
  if (checksum === undefined || digest === checksum) return
  throw digest === undefined
    ? sourceError({
        code: 'checksum-unsupported',
        message: `${spec} is not an archive, so it has no checksum to compare.`,
        fix: 'Leave out --checksum. To pin a repository, give --ref a full commit id.',
      })
    : sourceError({
        code: 'checksum-mismatch',
        message: `${spec} has the checksum ${digest}, not ${checksum}.`,
        fix: 'Do not use it unless you know why it changed.',
      })
}

/** With `--offline` the copy in the cache stands in for a source that needs the network. Otherwise it is only offered. */
function fallBack(run: Run, error: unknown, names: ResolveInput[]): Fetch {
  if (!isX402Error(error) || error.exitCode !== EXIT.source) throw error
  const [typed = {spec: ''}] = names
  const copies = names.flatMap((name) => fetchedAs(run, name))
  const reused = error.code === 'offline' ? reuse(run, typed, copies) : undefined
  if (reused) return reused
  if (copies[0] && error.code !== 'offline' && !error.code.startsWith('checksum'))
    Object.assign(error, {
      fix: `${error.fix} Or add --offline to use the copy from ${copies[0].fetchedAt.slice(0, 10)}.`,
    })
  throw error
}

async function follow(run: Run, wanted: ResolveInput, aliases: number): Promise<Fetch> {
  const {driver, services} = run
  const typed = {...wanted, spec: withoutLogin(wanted.spec)}
  const names = [typed]
  try {
    const source = await driver.first('resolve', wanted, () => unknownTemplate(run, wanted.spec))
    const spec = withoutLogin(source.spec ?? wanted.spec)
    const ref = source.ref ?? wanted.ref
    const subfolder = (source.subfolder ?? wanted.subfolder)?.replaceAll('\\', '/') || undefined
    services.log.info(`${spec} is a source of the kind "${source.kind}".`)
    if (source.kind === 'alias' && aliases < MOST_ALIASES) {
      run.given.addFavourite(typed.spec, (source as AliasSource).values)
      const meant = {spec: (source as AliasSource).spec, ref, subfolder}
      const kept = (source as AliasSource).cached ? reuse(run, typed, fetchedAs(run, meant)) : undefined
      if (kept) services.log.notice(`Using the cached copy of ${spec}. Name it in full to get the newest.`)
      return kept ?? (await follow(run, meant, aliases + 1))
    }
    names.push({spec, ref, subfolder})
    const download = await driver.first('download', source, unknownKind)
    return {typed, source: {name: source.name, spec, ref, floating: source.floating || undefined, subfolder}, download}
  } catch (error) {
    if (names.length === 1 && aliases > 0 && !services.options.offline) throw error
    return fallBack(run, error, names)
  }
}

/** The stages resolve and download, with the cache around them. */
export async function obtain(run: Run, wanted: ResolveInput): Promise<Fetch> {
  // Spaces that were pasted with a URL would hide its ending.
  const spec = wanted.spec.includes('://') ? wanted.spec.trim().replace(/ +#/, '#') : wanted.spec
  const fetch = await follow(run, {...wanted, spec}, 0)
  checkDigest(fetch.download, run.services.options.checksum, fetch.source.spec)
  return fetch
}
