/** @import {Plugin} from 'x402-scaffold' */

/** @returns {Plugin} */
export default function register() {
  return {
    name: 'gitlab',

    async discover(input, context) {
      return (await import('./lib/discover.js')).discoverProjects(input, context)
    },

    async resolve(input, context) {
      if (!/^(gl:|https?:\/\/)/i.test(input.spec)) return undefined
      return (await import('./lib/resolve.js')).resolveProject(input, context)
    },

    // x402 does the download itself. This only explains a refusal in GitLab's terms.
    async download(source, context) {
      if (!('gitlabProject' in source)) return undefined
      return context.next().catch(async (error) => {
        throw (await import('./lib/failures.js')).explainArchiveFailure(error, String(source.gitlabProject), context)
      })
    },
  }
}
