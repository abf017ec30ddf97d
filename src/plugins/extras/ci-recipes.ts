import {type Language, languageCalled} from './languages.js'
import type {PlannedProject} from './planned.js'

export type Toolchain = 'node' | 'python' | 'rust' | 'go' | 'maven' | 'gradle' | 'c' | 'cpp'

/** How a project is built and tested on Linux, whichever service does it. */
export interface Recipe {
  toolchain: Toolchain
  commands: string[]
}

type Planner = (project: PlannedProject) => Recipe | undefined

const node: Planner = ({has}) => {
  if (!has('package.json')) return undefined
  const lockedInstall = has('package-lock.json') ? 'npm ci' : 'npm install'
  const manager = has('pnpm-lock.yaml') ? 'pnpm' : has('yarn.lock') ? 'yarn' : undefined
  const install = manager ? ['corepack enable', `${manager} install`] : [lockedInstall]
  return {toolchain: 'node', commands: [...install, 'npm run build --if-present', 'npm run test --if-present']}
}

const python: Planner = ({has, paths, read}) => {
  const pip = 'python -m pip install'
  const hasTests = paths.some((path) => /(^|\/)(test_[^/]*|[^/]*_test)\.py$/.test(path))
  const compile = 'python -m compileall -q -x "[.]venv" .'
  if (has('uv.lock') || /^\[(dependency-groups|tool\.uv)\]/m.test(read('pyproject.toml') ?? '')) {
    const check = hasTests ? 'uv run --with pytest python -m pytest' : compile
    return {toolchain: 'python', commands: [`${pip} uv`, 'uv sync', check]}
  }
  const install = [
    ...['requirements.txt', 'requirements-dev.txt'].filter(has).map((file) => `${pip} -r ${file}`),
    ...(read('pyproject.toml') || read('setup.py') ? [`${pip} -e .`] : []),
  ]
  if (install.length === 0 && !paths.some((path) => path.endsWith('.py'))) return undefined
  return {
    toolchain: 'python',
    commands: [...install, ...(hasTests ? [`${pip} pytest`, 'python -m pytest'] : [compile])],
  }
}

const rust: Planner = ({has}) =>
  has('Cargo.toml') ? {toolchain: 'rust', commands: ['cargo build --workspace', 'cargo test --workspace']} : undefined

const go: Planner = ({has, paths}) => {
  if (!has('go.mod') && !paths.some((path) => path.endsWith('.go'))) return undefined
  const prepare = [...(has('go.mod') ? [] : ['go mod init project']), ...(has('go.sum') ? [] : ['go mod tidy'])]
  return {toolchain: 'go', commands: [...prepare, 'go build ./...', 'go test ./...']}
}

const java: Planner = ({has}) => {
  if (has('pom.xml')) return {toolchain: 'maven', commands: ['mvn --batch-mode verify']}
  if (!['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'].some(has)) return undefined
  return {toolchain: 'gradle', commands: [has('gradlew') ? 'sh gradlew build' : 'gradle build']}
}

const native: Planner = ({has, paths, read}) => {
  const isCpp = paths.some((path) => /\.(cc|cpp|cxx)$/.test(path))
  if (!isCpp && !paths.some((path) => path.endsWith('.c'))) return undefined
  const toolchain = isCpp ? 'cpp' : 'c'
  if (has('CMakeLists.txt'))
    return {
      toolchain,
      commands: ['cmake -S . -B build', 'cmake --build build', 'ctest --test-dir build --output-on-failure'],
    }
  const makefile = read('Makefile') ?? read('makefile')
  if (makefile === undefined) return undefined
  const target = /^(test|check) *:/m.exec(makefile)?.[1]
  return {toolchain, commands: ['make', ...(target ? [`make ${target}`] : [])]}
}

/** Each with the files at a project's top that give its language away. A package.json often only holds tools. */
const PLANNERS: {languages: Language[]; marker: RegExp; plan: Planner}[] = [
  {languages: ['rust'], marker: /^Cargo\.toml$/, plan: rust},
  {languages: ['go'], marker: /^go\.mod$/, plan: go},
  {languages: ['java'], marker: /^(pom\.xml|(build|settings)\.gradle(\.kts)?)$/, plan: java},
  {languages: ['python'], marker: /^(pyproject\.toml|setup\.py|requirements\.txt)$/, plan: python},
  {languages: ['node'], marker: /^package\.json$/, plan: node},
  {languages: ['c', 'cpp'], marker: /^(CMakeLists\.txt|[Mm]akefile)$/, plan: native},
]

/** Goes by the language that the template declares, then by its build files, then by its source files. */
export function findRecipe(project: PlannedProject, declared?: string): Recipe | undefined {
  const language = languageCalled(declared)
  const candidates = [
    ...PLANNERS.filter(({languages}) => language && languages.includes(language)),
    ...PLANNERS.filter(({marker}) => project.paths.some((path) => marker.test(path))),
    ...(declared === undefined ? PLANNERS : []),
  ]
  return candidates.map(({plan}) => plan(project)).find(Boolean)
}
