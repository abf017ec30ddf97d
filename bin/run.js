#!/usr/bin/env node
// CommonJS, like the bundle: starting Node's ES module loader would cost more than a small template does.
const argv = process.argv.slice(2)

require('./code-cache.js').useCodeCache(argv[0] ?? 'help')
require('../dist/cli.cjs').main(argv)
