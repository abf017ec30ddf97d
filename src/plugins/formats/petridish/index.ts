import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'

const MANIFEST = 'petridish.toml'

export const petridishFormat: Plugin = {
  name: 'x402:format-petridish',
  async validate({path: root}, context) {
    const {format} = context.options
    const isOurs = format ? format === 'petridish' : fs.lstatSync(path.join(root, MANIFEST), {throwIfNoEntry: false})
    return isOurs ? (await import('./template.js')).readTemplate(root, MANIFEST, context) : undefined
  },
}
