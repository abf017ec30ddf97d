import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'
import {namesIn} from '../../../system/cache/files.js'
import {statOf} from '../../../system/paths.js'
import {isSavedAs} from '../../../system/saved-name.js'

export const liftoffFormat: Plugin = {
  name: 'x402:format-liftoff',
  async validate({path: root}, context) {
    const {format} = context.options
    if (format && format !== 'liftoff') return undefined
    const names = namesIn(root)
    const manifests = names.filter(
      (name) => /^[^.].*\.sane(\.txt)?$/i.test(name) && statOf(path.join(root, name))?.isFile(),
    )
    if (!format && (manifests.length === 0 || names.some((it) => isSavedAs(it, 'cargo-generate.toml'))))
      return undefined
    return (await import('./template.js')).readFolder(root, manifests.sort(), context)
  },
}
