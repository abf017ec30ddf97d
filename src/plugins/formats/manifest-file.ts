import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../pipeline/contract.js'
import {decodeText} from '../../system/encoding.js'
import {expandHome, statOf} from '../../system/paths.js'
import {isSavedAs} from '../../system/saved-name.js'
import {portablePath} from '../sources/folder.js'

const KIND = 'manifest-file'

const isSane = (file: string): boolean => /\.sane(\.txt)?$/i.test(file)

/** The path of a liftoff `.sane` file or of a guidon variables file, given as the template. */
export const manifestFilePlugin: Plugin = {
  name: 'x402:manifest-file',

  resolve({spec, ref, subfolder}, context) {
    if (!/\.(sane|toml)(\.txt)?$/i.test(spec)) return undefined
    const file = path.resolve(context.options.cwd, expandHome(spec))
    const stats = statOf(file)
    if (!stats?.isFile()) return undefined
    const hasVariables = (): boolean =>
      stats.size <= context.limits.manifest_bytes &&
      /^[^\S\n]*\[\s*variables\s*\]/im.test(decodeText(fs.readFileSync(file)).text)
    if (!isSane(file) && (isSavedAs(path.basename(file), 'x402.toml') || !hasVariables())) return undefined
    if (ref === undefined && subfolder === undefined)
      return {kind: KIND, file: fs.realpathSync.native(file), spec: portablePath(file)}
    throw context.error({
      code: 'ref-not-supported',
      message: `${spec} is a single file, which has no other versions and no subfolders.`,
      fix: 'Leave out --ref and --subfolder, or give the folder that holds it.',
    })
  },

  download(source) {
    if (source.kind !== KIND) return undefined
    const {file} = source as {kind: string; file: string}
    return {path: path.dirname(file), manifest: path.basename(file)}
  },

  // Before the formats, since the file may lie in the folder of some other template.
  async validate({path: root, manifest}, context) {
    if (manifest === undefined) return undefined
    const {readTemplate} = isSane(manifest)
      ? await import('./liftoff/template.js')
      : await import('./guidon/template.js')
    return readTemplate(root, manifest, context)
  },
}
