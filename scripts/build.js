// Bundles src/ into dist/: one CommonJS chunk for each `await import()`, so a run loads only what it uses.
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {build} from 'rolldown'
import toml from 'toml'
import {lazyImports, libraryPatches} from './library-patches.js'
import {licenceNotices} from './licence-notices.js'
import {packLicenceTexts} from './licence-texts.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = path.join(root, 'dist')

/** What every command that runs the pipeline loads, with all that it imports statically. */
const CORE = /\/src\/(hooks\/register|commands\/index|cli\/main|pipeline\/(create|list))\.ts$/

/** V8 keeps ASCII source in half the memory, and bin/code-cache.js can read it without decoding. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_options, bundle) {
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
    for (const chunk of Object.values(bundle)) chunk.code = chunk.code.replaceAll(/[\u0080-\uFFFF]/g, escape)
  },
}

fs.rmSync(dist, {recursive: true, force: true})

const {output} = await build({
  cwd: root,
  platform: 'node',
  input: {
    cli: 'src/cli/main.ts',
    commands: 'src/commands/index.ts',
    help: 'src/cli/help.ts',
    register: 'src/hooks/register.ts',
    library: 'src/index.ts',
  },
  // oclif reaches for the compiler only to run a linked plugin's TypeScript.
  // unzipper names the S3 client without declaring it, in a function that we never call.
  external: ['typescript', '@aws-sdk/client-s3', '#native-import'],
  plugins: [libraryPatches(), lazyImports(), asciiOnly],
  // Our own small modules are gathered into one chunk on purpose.
  checks: {ineffectiveDynamicImport: false},
  transform: {target: 'node20'},
  output: {
    dir: dist,
    format: 'cjs',
    dynamicImportInCjs: false,
    entryFileNames: '[name].cjs',
    // Finding and opening a chunk costs more than the few lines in most of these.
    codeSplitting: {
      groups: [{name: 'core', test: (id) => CORE.test(id.replaceAll('\\', '/')), includeDependenciesRecursively: true}],
    },
    chunkFileNames: 'chunks/[name]-[hash].cjs',
    minify: {
      compress: {keepNames: {function: true, class: true}},
      mangle: {toplevel: true, keepNames: true},
      codegen: {removeWhitespace: true},
    },
    comments: false,
  },
})

// Read from disk when a template needs them: see src/engines/jinja/wasm.ts.
const minijinja = path.join(root, 'node_modules', 'minijinja-js', 'dist', 'node')
fs.mkdirSync(path.join(dist, 'minijinja'))
for (const file of ['minijinja_js.js', 'minijinja_js_bg.wasm']) {
  fs.copyFileSync(path.join(minijinja, file), path.join(dist, 'minijinja', file))
}

packLicenceTexts(path.join(dist, 'licences'))

const official = fs.readdirSync(path.join(root, 'templates')).map((name) => {
  const {template} = toml.parse(fs.readFileSync(path.join(root, 'templates', name, 'x402.toml'), 'utf8'))
  const {description, language, tags} = template
  return {name, spec: name, description, author: 'x402', language, tags}
})
fs.writeFileSync(path.join(dist, 'official.json'), JSON.stringify(official))

const {exports: names} = output.find((chunk) => chunk.fileName === 'library.cjs')
fs.writeFileSync(
  path.join(dist, 'index.js'),
  `import library from './library.cjs'\nexport const {${names.join(', ')}} = library\n`,
)
fs.writeFileSync(
  path.join(dist, 'THIRD-PARTY-NOTICES.txt'),
  licenceNotices([minijinja, ...output.flatMap((chunk) => chunk.moduleIds ?? [])]),
)
