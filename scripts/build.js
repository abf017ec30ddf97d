// Bundles src/ into dist/: one CommonJS chunk for each `await import()`, so a run loads only what it uses.
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {build} from 'rolldown'
import {licenceNotices} from './licence-notices.js'
import {packLicenceTexts} from './licence-texts.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = path.join(root, 'dist')

/** oclif loads plugins with import(), which has to stay a real one: see bin/native-import.js. */
const nativeImports = {
  name: 'native-imports',
  transform: {
    filter: {id: /@oclif[\\/]core[\\/]lib[\\/](module-loader|config[\\/]ts-path)\.js$/},
    handler: (code) => code.replaceAll('await import(', "await require('#native-import')("),
  },
}

fs.rmSync(dist, {recursive: true, force: true})

const {output} = await build({
  cwd: root,
  platform: 'node',
  input: {
    cli: 'src/cli/main.ts',
    commands: 'src/commands/index.ts',
    register: 'src/hooks/register.ts',
    library: 'src/index.ts',
  },
  // oclif reaches for the compiler only to run a linked plugin's TypeScript.
  // unzipper names the S3 client without declaring it, in a function that we never call.
  external: ['typescript', '@aws-sdk/client-s3', '#native-import'],
  plugins: [nativeImports],
  transform: {target: 'node20'},
  output: {
    dir: dist,
    format: 'cjs',
    dynamicImportInCjs: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: 'chunks/[name]-[hash].cjs',
    minify: {compress: true, mangle: false, codegen: {removeWhitespace: true}},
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

const {exports: names} = output.find((chunk) => chunk.fileName === 'library.cjs')
fs.writeFileSync(
  path.join(dist, 'index.js'),
  `import library from './library.cjs'\nexport const {${names.join(', ')}} = library\n`,
)
fs.writeFileSync(
  path.join(dist, 'THIRD-PARTY-NOTICES.txt'),
  licenceNotices([minijinja, ...output.flatMap((chunk) => chunk.moduleIds ?? [])]),
)
