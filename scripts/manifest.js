// Writes oclif.manifest.json from the built commands. With --print it only shows what it would write.
import fs from 'node:fs'
import {fileURLToPath} from 'node:url'
import {Plugin} from '@oclif/core'

const root = new URL('..', import.meta.url)
const plugin = new Plugin({
  root: fileURLToPath(root),
  type: 'core',
  ignoreManifest: true,
  errorOnManifestCreate: true,
  respectNoCacheDefault: true,
})
await plugin.load()

const text = `${JSON.stringify(plugin.manifest, undefined, 2)}\n`
if (process.argv.includes('--print')) process.stdout.write(text)
else fs.writeFileSync(new URL('oclif.manifest.json', root), text)
