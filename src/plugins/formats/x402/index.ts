import type {Plugin} from '../../../pipeline/contract.js'
import {isMarkedAs, manifestName} from '../marker.js'

const MANIFEST = 'x402.toml'

export const x402Format: Plugin = {
  name: 'x402:format-x402',
  async validate({path: root}, context) {
    if (!isMarkedAs('x402', root, MANIFEST, context)) return undefined
    return (await import('./template.js')).readTemplate(root, manifestName(root, MANIFEST), context)
  },
}
