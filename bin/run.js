#!/usr/bin/env node
// CommonJS, like the bundle: starting Node's ES module loader would cost more than a small template does.
const argv = process.argv.slice(2)

if (argv.length === 1 && argv[0] === '--version') {
  // What oclif would print, without loading it.
  const {name, version} = require('../package.json')
  require('node:fs').writeSync(1, `${name}/${version} ${process.platform}-${process.arch} node-${process.version}\n`)
} else {
  const load = require('./code-cache.js').cachingLoader(argv[0] ?? 'help')
  load(require('node:path').join(__dirname, '..', 'dist', 'cli.cjs')).main(argv)
}
