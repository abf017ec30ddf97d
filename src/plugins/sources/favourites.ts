import type {Plugin} from '../../pipeline/contract.js'
import {withoutLogin} from '../../system/credentials.js'

/** The config's own names for templates. */
export const favouritesSource: Plugin = {
  name: 'x402:favourites',

  discover: (_input, {config}) =>
    [...config.favourites].map(([name, {template, description}]) => ({
      name,
      spec: name,
      description: description ?? `Your favourite for ${withoutLogin(template)}`,
    })),
}
