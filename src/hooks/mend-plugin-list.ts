import fs from 'node:fs'
import path from 'node:path'
import type {Interfaces} from '@oclif/core'

interface PluginList {
  dependencies?: Record<string, string>
  oclif: {plugins: {name: string; type: string; url?: string}[]}
}

function isOclifPlugin(folder: string): boolean {
  const file = path.join(folder, 'package.json')
  return fs.existsSync(file) && 'oclif' in (JSON.parse(fs.readFileSync(file, 'utf8')) as object)
}

/**
 * Our `plugins:postinstall` hook. @oclif/plugin-plugins 5.5 cannot tell two folders apart, nor two URLs on hosts that
 * npm does not know: it files the new one under the first one's name. npm's own `dependencies` are right.
 */
export function mendPluginList({config}: {config: Interfaces.Config}): void {
  const file = path.join(config.dataDir, 'package.json')
  const list = JSON.parse(fs.readFileSync(file, 'utf8')) as PluginList
  const before = JSON.stringify(list)
  for (const [name, url] of Object.entries(list.dependencies ?? {})) {
    if (!url.includes(':')) continue
    const entry = list.oclif.plugins.find((plugin) => plugin.name === name)
    if (entry?.url) entry.url = url
    else if (!entry && isOclifPlugin(path.join(config.dataDir, 'node_modules', name)))
      list.oclif.plugins.push({name, type: 'user', url})
  }
  if (JSON.stringify(list) !== before) fs.writeFileSync(file, `${JSON.stringify(list, undefined, 2)}\n`)
}
