#!/usr/bin/env node
// Runs the sources, with no build and no manifest.
const manifest = require('../package.json')

manifest.oclif.commands.target = './src/commands/index.ts'
manifest.oclif.hooks['x402:register'].target = './src/hooks/register.ts'
manifest.oclif.helpClass.target = './src/cli/help.ts'

import('tsx/esm/api').then(async ({register}) => {
  register()
  const {main} = await import('../src/cli/main.ts')
  await main(process.argv.slice(2), {pjson: manifest})
})
