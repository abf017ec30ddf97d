import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'
import {statOf} from '../../../system/paths.js'
import {manifestName} from '../marker.js'

export const MANIFESTS = ['template.toml', 'variables.toml']

export const guidonFormat: Plugin = {
  name: 'x402:format-guidon',
  async validate(input, context) {
    const {path: root} = input
    const {format} = context.options
    if (format && format !== 'guidon') return undefined
    const has = (name: string): boolean => statOf(path.join(root, name))?.isFile() ?? false
    const candidates = MANIFESTS.map((name) => manifestName(root, name)).filter(has)
    if (!format && (candidates.length === 0 || has(manifestName(root, 'cargo-generate.toml')))) return undefined
    const manifest = await (await import('./detect.js')).findManifest(root, candidates, context.limits)
    if (!format && !manifest) return undefined
    if (candidates.length === 0) (await import('../recorded-folder.js')).refusePlainFolder(input, context)
    return (await import('./template.js')).readTemplate(root, manifest ?? candidates[0], context)
  },
}
