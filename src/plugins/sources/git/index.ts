import type {GitSource, Plugin} from '../../../pipeline/contract.js'

const GIT_URL = /^((git\+)?(https?|ssh):\/\/|(git\+)?file:|git:\/\/|[^\s/\\:@]+@[^\s/\\@]+:)/i

export const gitSource: Plugin = {
  name: 'x402:git',

  async resolve(input) {
    if (!GIT_URL.test(input.spec)) return undefined
    return (await import('./resolve.js')).resolveGitUrl(input)
  },

  async download(source, context) {
    if (source.kind !== 'git') return undefined
    return (await import('./download.js')).downloadRepository(source as GitSource, context)
  },
}
