import {stringify} from 'yaml'
import {usageError} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'
import type {Recipe, Toolchain} from './ci-recipes.js'

export interface CiService {
  path: string
  /** Every name under which a template may have this file already. */
  pattern: RegExp
  write(recipe: Recipe): string
}

/** How each service comes by a toolchain. */
interface Setup {
  github: object[]
  travis: object
  circleci: {image: string; install?: string[]}
  appveyor: {stack?: string; install?: string[]}
}

const JDK = {uses: 'actions/setup-java@v4', with: {distribution: 'temurin', 'java-version': '21'}}
const JAVA = {travis: {language: 'java', jdk: 'openjdk21'}, appveyor: {stack: 'jdk 21'}}
const NATIVE = {
  github: [],
  circleci: {image: 'gcc:14', install: ['apt-get update && apt-get install -y cmake']},
  appveyor: {},
}

const SETUPS: Record<Toolchain, Setup> = {
  node: {
    github: [{uses: 'actions/setup-node@v4', with: {'node-version': '22'}}],
    travis: {language: 'node_js', node_js: '22'},
    circleci: {image: 'node:22'},
    appveyor: {install: ['nvm install 22']},
  },
  python: {
    github: [{uses: 'actions/setup-python@v5', with: {'python-version': '3.12'}}],
    travis: {language: 'python', python: '3.12'},
    circleci: {image: 'python:3.12'},
    appveyor: {stack: 'python 3.12'},
  },
  rust: {
    github: [{run: 'rustup update stable'}],
    travis: {language: 'rust', rust: 'stable'},
    circleci: {image: 'rust:1'},
    appveyor: {
      install: ['curl -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal', 'source "$HOME/.cargo/env"'],
    },
  },
  go: {
    github: [{uses: 'actions/setup-go@v5', with: {'go-version': 'stable'}}],
    travis: {language: 'go', go: '1.x'},
    circleci: {image: 'golang:1'},
    appveyor: {},
  },
  maven: {...JAVA, github: [JDK], circleci: {image: 'maven:3-eclipse-temurin-21'}},
  gradle: {...JAVA, github: [JDK], circleci: {image: 'gradle:jdk21'}},
  c: {...NATIVE, travis: {language: 'c'}},
  cpp: {...NATIVE, travis: {language: 'cpp'}},
}

const toYaml = (document: object): string => stringify(document, {lineWidth: 0})
const runSteps = (commands: string[]): object[] => commands.map((run) => ({run}))

const SERVICES: Record<string, CiService> = {
  github: {
    path: '.github/workflows/ci.yml',
    pattern: /^\.github\/workflows\/ci\.ya?ml$/i,
    write({toolchain, commands}) {
      const steps = [{uses: 'actions/checkout@v4'}, ...SETUPS[toolchain].github, ...runSteps(commands)]
      const jobs = {test: {'runs-on': 'ubuntu-latest', steps}}
      return toYaml({name: 'CI', on: ['push', 'pull_request'], permissions: {contents: 'read'}, jobs})
    },
  },
  travisci: {
    path: '.travis.yml',
    pattern: /^\.travis\.yml$/i,
    write: ({toolchain, commands}) =>
      toYaml({dist: 'jammy', ...SETUPS[toolchain].travis, install: 'skip', script: commands}),
  },
  circleci: {
    path: '.circleci/config.yml',
    pattern: /^\.circleci\/config\.ya?ml$/i,
    write({toolchain, commands}) {
      const {image, install = []} = SETUPS[toolchain].circleci
      const test = {docker: [{image}], steps: ['checkout', ...runSteps([...install, ...commands])]}
      return toYaml({version: 2.1, jobs: {test}, workflows: {ci: {jobs: ['test']}}})
    },
  },
  appveyor: {
    path: 'appveyor.yml',
    pattern: /^\.?appveyor\.yml$/i,
    write: ({toolchain, commands}) =>
      toYaml({image: 'Ubuntu2204', ...SETUPS[toolchain].appveyor, build: false, test_script: commands}),
  },
}

export function findCiService(typed: string): CiService {
  const found = Object.entries(SERVICES).find(([name]) => name === typed.trim().toLowerCase())
  if (found) return found[1]
  const names = Object.keys(SERVICES)
  throw usageError({
    code: 'unknown-ci',
    message: `There is no CI service called ${JSON.stringify(typed)}.`,
    fix: `${didYouMean(typed, names)}The services are: ${names.join(', ')}.`,
  })
}
