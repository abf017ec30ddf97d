/** @import {Plugin} from 'x402-scaffold' */

/** @returns {Plugin} */
export default function register() {
  return {
    name: 'npm',

    async resolve(input, context) {
      if (!/^npm:/i.test(input.spec)) return undefined
      return (await import('./lib/resolve.js')).resolvePackage(input, context)
    },

    // x402 downloads, verifies and unpacks the tarball itself. This only explains a refusal in npm's terms.
    async download(source, context) {
      if (!('npmLoginAdvice' in source)) return undefined
      return context.next().catch((cause) => {
        if (cause.retryAt || (cause.status !== 401 && cause.status !== 403)) throw cause
        throw context.error({code: 'access-denied', message: cause.message, fix: String(source.npmLoginAdvice), cause})
      })
    },
  }
}
