#!/usr/bin/env node
// CommonJS, like the bundle: starting Node's ES module loader would cost more than a small template does.
require('../dist/cli.cjs').main(process.argv.slice(2))
