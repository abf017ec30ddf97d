import type {Plugin} from '../../pipeline/contract.js'

/** Templates that were fetched before, by their short names. */
export const cachedSource: Plugin = {
  name: 'x402:cached',

  discover: (_input, {cache}) =>
    cache.fetched().map(({name, description, author, language, tags, ...kept}) => {
      // An address that needed --ref or --subfolder is not enough; the short name stands for all three.
      const address = [kept, kept.typed].find(({ref, subfolder}) => ref === undefined && subfolder === undefined)
      return {name, spec: address?.spec ?? name, description, author, language, tags}
    }),

  resolve({spec, ref, subfolder}, {cache}) {
    const kept = cache.fetched().find(({name}) => name === spec)
    if (!kept) return undefined
    return {kind: 'alias', spec: kept.spec, ref: ref ?? kept.ref, subfolder: subfolder ?? kept.subfolder, cached: true}
  },
}
