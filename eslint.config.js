import fs from 'node:fs'
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

const FOLDERS = fs.readdirSync(new URL('src', import.meta.url)).filter((name) => !name.endsWith('.ts'))
const FORMATS = fs.readdirSync(new URL('src/plugins/formats', import.meta.url)).filter((name) => !name.endsWith('.ts'))

/** Imports point one way: what each folder under src/ may load. Only cli/ and commands/ may load anything. */
const MAY_LOAD = {
  hooks: ['plugins'],
  ui: ['sandbox', 'template', 'system'],
  pipeline: ['authoring', 'project', 'template', 'system'],
  plugins: ['engines', 'template', 'system'],
  authoring: ['engines', 'template', 'system'],
  engines: ['template', 'system'],
  project: ['template', 'system'],
  template: ['system'],
  sandbox: ['system'],
  system: [],
}

const NO_PRINTING = {
  selector:
    'MemberExpression[object.name="process"][property.name=/^(stdout|stderr|exit|exitCode)$/]:not(MemberExpression[property.name="fd"] > *)',
  message: 'Only cli/, commands/ and ui/ print or exit.',
}

/** Holds for `import()` as well, which most of the bundle's chunks are loaded by. */
function layer(folder, forbidden, mayPrint) {
  const regex = `^(\\.\\.\\x2F)+(${forbidden.join('|')})\\x2F`
  const message = 'See "Layers" in docs/architecture.md.'
  const dynamic = {selector: `ImportExpression[source.value=/${regex}/]`, message}
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', {patterns: [{regex, message, allowTypeImports: true}]}],
      'no-restricted-syntax': ['error', dynamic, ...(mayPrint ? [] : [NO_PRINTING])],
    },
  }
}

const forbiddenTo = (folder) => FOLDERS.filter((other) => other !== folder && !MAY_LOAD[folder]?.includes(other))

const layers = [
  ...FOLDERS.filter((folder) => folder !== 'cli' && folder !== 'commands').map((folder) =>
    layer(folder, forbiddenTo(folder), folder === 'ui'),
  ),
  // No format leans on another.
  ...FORMATS.map((format) =>
    layer(`plugins/formats/${format}`, [...forbiddenTo('plugins'), ...FORMATS.filter((other) => other !== format)]),
  ),
]

export default typescript.config(
  // Templates hold Liquid tags; their code is linted in the projects that they generate.
  {ignores: ['dist', 'templates']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}},
  {files: ['bin/**'], languageOptions: {sourceType: 'commonjs'}},
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true}},
    rules: {
      'no-console': 'error',
      // Our interfaces describe plain objects of functions, none of which reads `this`.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
    },
  },
  layers,
)
