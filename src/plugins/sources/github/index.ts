import type {Plugin} from '../../../pipeline/contract.js'
import type {GithubSource} from './address.js'

/** `gh:owner/repo` and the URLs of a repository's pages; and the search by topic. */
export const githubSource: Plugin = {
  name: 'x402:github',

  discover: async ({topic}, context) => (await import('./search.js')).searchTopic(topic, context),

  async resolve(input, context) {
    if (!/^(gh:|gh\+https:|https?:\/\/)/i.test(input.spec)) return undefined
    return (await import('./resolve.js')).resolveRepository(input, context)
  },

  async download(source, context) {
    if (source.kind !== 'github') return undefined
    return (await import('./download.js')).downloadFromGithub(source as GithubSource, context)
  },
}

/** `owner/repo[/sub][#ref]`, which any other meaning of those words outranks. */
export const ownerRepoSource: Plugin = {
  name: 'x402:owner-repo',

  resolve({spec, ref}) {
    if (/^github\.com\/[\w-]+\/[\w.-]/i.test(spec)) return {kind: 'alias', spec: `https://${spec}`, ref}
    return /^[a-z\d][\w-]*\/[\w.-]+([/#]|$)/i.test(spec) ? {kind: 'alias', spec: `gh:${spec}`, ref} : undefined
  },
}
