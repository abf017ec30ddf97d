import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Imports point one way. Each folder under src/ lists the folders that it may not load. */
const FORBIDDEN_IMPORTS = {
  system: ['commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project', 'engines', 'template'],
  template: ['commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project', 'engines'],
  engines: ['commands', 'hooks', 'ui', 'pipeline', 'plugins', 'project'],
  project: ['commands', 'hooks', 'ui', 'pipeline', 'plugins', 'engines'],
  plugins: ['commands', 'hooks', 'ui', 'pipeline', 'project'],
  pipeline: ['commands', 'hooks', 'ui', 'plugins', 'engines'],
  ui: ['commands', 'hooks', 'plugins', 'engines'],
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
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true}},
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
    },
  },
  layers,
)
