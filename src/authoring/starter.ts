import type {PlannedFile} from '../template/plan.js'
import type {Converted} from './from-project.js'

const WORKFLOW_PATH = '.github/workflows/test-template.yml'

const WORKFLOW = `name: Test the template

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          path: template
      # Set the repository variable X402_REPOSITORY to OWNER/NAME of the x402 repository that you use.
      - uses: actions/checkout@v4
        with:
          repository: \${{ vars.X402_REPOSITORY || 'set-the-variable/X402_REPOSITORY' }}
          path: x402
      - uses: ./x402
        with:
          path: template
          allow-commands: true
`

const EXAMPLE_SECTIONS = `
[parameters]
greeting = { type = "string", description = "What the program says", default = "Hello" }
shout = { type = "boolean", description = "Say it loudly", default = false }

[next]
steps = ["node main.mjs"]

# "x402 test" tries the defaults, these cases, and combinations of the booleans and choices.
[test.cases]
quotes = { greeting = "Say \\"hi\\"" }

[[test.steps]]
name = "It runs"
run = ["node", "main.mjs"]
`

const STEPS_HINT = `
# "x402 test" renders the template and parses its JSON, TOML and YAML. Add the project's own checks:
# [[test.steps]]
# run = ["npm", "test"]
`

const EXAMPLE_FILES: PlannedFile[] = [
  {path: 'README.md', contents: '# {{ project_name }}\n\nRun it with `node main.mjs`.\n'},
  {path: 'main.mjs', contents: 'console.log({{ greeting | json }}{% if shout %}.toUpperCase(){% endif %})\n'},
]

/** A JSON string is also a TOML one. */
const quoted = (text: string): string => JSON.stringify(text)

function manifest(name: string, author: string, project?: Converted): string {
  const literal = (path: string): string => quoted(path.replaceAll(/[*?[\]]/g, '[$&]'))
  // A project's own files all stay, even those that the default list would leave out.
  const exclude = [WORKFLOW_PATH, ...(project ? [] : ['target', '*.log'])]
  return [
    '[template]',
    `name = ${quoted(name.slice(0, 100))}`,
    'description = "Say here what this template makes"',
    'version = "0.1.0"',
    `authors = [${quoted(author)}]`,
    'repository = "https://example.com/your-template"',
    '',
    '[files]',
    `exclude = [${exclude.map(quoted).join(', ')}]`,
    ...(project?.copyOnly.length ? [`copy_only = [${project.copyOnly.map(literal).join(', ')}]`] : []),
    ...(project?.derived.length ? ['', '[derived]', ...project.derived] : []),
    project ? STEPS_HINT : EXAMPLE_SECTIONS,
  ].join('\n')
}

/** A valid x402 template with tests and a workflow: around a project's files if given, else around a small example. */
export function starterTemplate(name: string, author: string, project?: Converted): PlannedFile[] {
  return [
    {path: 'x402.toml', contents: manifest(name, author, project)},
    {path: WORKFLOW_PATH, contents: WORKFLOW},
    ...(project?.files ?? EXAMPLE_FILES),
  ]
}
