import type {ArchiveSource, Plugin} from '../../../pipeline/contract.js'

const MAY_BE_ARCHIVE = /\.(zip|tar|tar\.gz|tgz)($|[?#])/i

export const archiveSource: Plugin = {
  name: 'x402:archive',

  async resolve(input, context) {
    if (!MAY_BE_ARCHIVE.test(input.spec)) return undefined
    return (await import('./resolve.js')).resolveArchive(input, context)
  },

  async download(source, context) {
    if (source.kind !== 'archive') return undefined
    return (await import('./download.js')).downloadArchive(source as ArchiveSource, context)
  },
}
