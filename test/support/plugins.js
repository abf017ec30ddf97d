import path from 'node:path'
import {writeTree} from './workspace.js'

/** Lays plugins, given as `{name: source of register.js}`, into the data folder as `plugins:install` would. */
export function placePlugins(space, plugins) {
  const entries = Object.entries(plugins).map(([name, source]) => [`x402-plugin-${name}`, source])
  const tree = {
    'package.json': JSON.stringify({
      private: true,
      dependencies: Object.fromEntries(entries.map(([name]) => [name, '1.0.0'])),
      oclif: {schema: 1, plugins: entries.map(([name]) => ({name, tag: 'latest', type: 'user'}))},
    }),
  }
  for (const [name, source] of entries) {
    const oclif = {hooks: {'x402:register': './register.js'}}
    tree[path.join('node_modules', name, 'package.json')] = JSON.stringify({
      name,
      version: '1.0.0',
      type: 'module',
      oclif,
    })
    tree[path.join('node_modules', name, 'register.js')] = source
  }
  writeTree(space.env.X402_DATA_DIR, tree)
}
