import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../pipeline/contract.js'
import type {TemplateEntry} from '../../system/cache/types.js'
import {packageRoot} from '../../system/package-root.js'

function officialTemplates(): Map<string, string> {
  const folder = path.join(packageRoot(), 'templates')
  return new Map(fs.readdirSync(folder).map((name) => [name, path.join(folder, name)]))
}

/** The build takes these from the manifests: parsing six of them would cost `list` more than all else. */
function officialEntries(): TemplateEntry[] {
  return JSON.parse(fs.readFileSync(path.join(packageRoot(), 'dist', 'official.json'), 'utf8')) as TemplateEntry[]
}

/** The templates that come in the package. */
export const officialSource: Plugin = {
  name: 'x402:official',
  discover: officialEntries,

  resolve({spec, ref}, context) {
    const folder = officialTemplates().get(spec)
    if (folder === undefined) return undefined
    if (ref === undefined) return {kind: 'folder', path: folder}
    throw context.error({
      code: 'ref-not-supported',
      message: `${spec} comes with x402 ${context.version} and has no other versions to choose from.`,
      fix: 'Leave out --ref.',
    })
  },
}
