import os from 'node:os'
import path from 'node:path'
import type {Plugin, Services} from '../../../pipeline/contract.js'
import {isFolder} from '../../../system/paths.js'
import {shelfSources} from '../../sources/saved.js'
import {isMarkedAs} from '../marker.js'

const MANIFEST = 'scaffold.yaml'

export const spawnpointFormat: Plugin = {
  name: 'x402:format-spawnpoint',
  async validate({path: root}, context) {
    if (!isMarkedAs('spawnpoint', root, MANIFEST, context)) return undefined
    return (await import('./template.js')).readTemplate(root, context)
  },
}

/** On macOS and Windows, spawnpoint looks in one folder and its manual names another. */
function configFolders(): string[] {
  const {APPDATA, XDG_CONFIG_HOME = ''} = process.env
  const under = (base: string, ...names: string[]): string[] => names.map((name) => path.join(base, name, 'templates'))
  if (process.platform === 'win32') return APPDATA ? under(APPDATA, 'excsn/spawnpoint/config', 'spawnpoint') : []
  if (process.platform === 'darwin')
    return under(path.join(os.homedir(), 'Library/Application Support'), 'com.excsn.spawnpoint', 'spawnpoint')
  return under(path.isAbsolute(XDG_CONFIG_HOME) ? XDG_CONFIG_HOME : path.join(os.homedir(), '.config'), 'spawnpoint')
}

function templatesFolder({options, log}: Services): string | undefined {
  const named = process.env.SPAWNPOINT_TEMPLATES_DIR
  if (named && isFolder(path.resolve(options.cwd, named))) return path.resolve(options.cwd, named)
  if (named) log.warn(`SPAWNPOINT_TEMPLATES_DIR names ${named}, which is not a folder.`)
  return configFolders().find(isFolder)
}

/** The templates that the user keeps for spawnpoint. */
export const [spawnpointSource, spawnpointByManifestSource] = shelfSources('x402:spawnpoint', templatesFolder)
