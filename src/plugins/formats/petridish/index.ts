import type {Plugin} from '../../../pipeline/contract.js'
import {isMarkedAs, manifestName} from '../marker.js'

const MANIFEST = 'petridish.toml'

export const petridishFormat: Plugin = {
  name: 'x402:format-petridish',
  async validate({path: root}, context) {
    if (!isMarkedAs('petridish', root, MANIFEST, context)) return undefined
    return (await import('./template.js')).readTemplate(root, manifestName(root, MANIFEST), context)
  },
}
