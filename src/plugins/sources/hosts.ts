import type {GitSource, Plugin, ResolveInput} from '../../pipeline/contract.js'

type HostName = 'gh' | 'gl' | 'bb'

const ORIGINS = {gl: 'https://gitlab.com', bb: 'https://bitbucket.org'}

async function resolveOnHost(host: HostName, isSsh: boolean, input: ResolveInput): Promise<GitSource> {
  const {joinSubfolders, parseShorthand} = await import('./shorthand.js')
  const {repository, ref, subfolder} = parseShorthand(input.spec, {groupsNest: host === 'gl'})
  const origin = host === 'gh' ? (await import('./github/host.js')).configuredHost().web : ORIGINS[host]
  return {
    kind: 'git',
    url: isSsh ? `git@${new URL(origin).hostname}:${repository}.git` : `${origin}/${repository}.git`,
    spec: `${host}${isSsh ? '+ssh' : ''}:${repository}`,
    ref: input.ref || ref,
    subfolder: joinSubfolders(subfolder, input.subfolder),
  }
}

/** The prefixes that stand for a git URL on a well-known host. */
export const hostsSource: Plugin = {
  name: 'x402:hosts',

  resolve(input, {options}) {
    const [, host, transport] = /^(gh(?=\+ssh)|gl|bb)(?:\+(ssh|https))?:/.exec(input.spec.toLowerCase()) ?? []
    if (host === undefined) return undefined
    // A key is of no use over HTTPS.
    return resolveOnHost(host as HostName, transport ? transport === 'ssh' : options.identity !== undefined, input)
  },
}
