import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'

const MANIFEST = 'x402.toml'

export const x402Format: Plugin = {
  name: 'x402:format-x402',
  async validate({path: root}, context) {
    const {format} = context.options
    // lstat, so that a manifest that is a broken link is reported and not taken for another format's file.
    const isOurs = format ? format === 'x402' : fs.lstatSync(path.join(root, MANIFEST), {throwIfNoEntry: false})
    if (!isOurs) return undefined
    const {readTemplate} = await import('./template.js')
    return readTemplate(root, MANIFEST, context)
  },
}
