import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Imports point one way. Each folder under src/ lists the folders that it may not load. */
const FORBIDDEN_IMPORTS = {
  system: [
    'cli',
    'commands',
    'hooks',
    'ui',
    'pipeline',
    'plugins',
    'project',
    'engines',
    'template',
    'sandbox',
    'authoring',
  ],
  template: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project', 'engines', 'sandbox'],
  engines: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project', 'sandbox'],
  project: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'plugins', 'engines', 'sandbox'],
  plugins: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'project', 'sandbox'],
  authoring: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project'],
  pipeline: ['cli', 'commands', 'hooks', 'ui', 'plugins', 'engines', 'sandbox'],
  sandbox: ['cli', 'commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project', 'engines', 'template'],
  ui: ['cli', 'commands', 'hooks', 'plugins', 'engines'],
}

const layers = Object.entries(FORBIDDEN_IMPORTS).map(([folder, forbidden]) => ({
  files: [`src/${folder}/**/*.ts`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
            allowTypeImports: true,
            message: 'See "Layers" in docs/architecture.md.',
          },
        ],
      },
    ],
  },
}))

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
