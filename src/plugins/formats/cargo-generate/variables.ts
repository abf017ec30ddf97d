import path from 'node:path'
import {kebabCase, snakeCase} from '../../../engines/case.js'
import type {Logger, RunOptions} from '../../../pipeline/contract.js'
import type {Answers, Question, Value, Variables} from '../../../template/model.js'
import {findAuthor} from './authors.js'
import {cargoManifestsFrom} from './cargo-manifests.js'

export const BUILT_INS = [
  'project-name',
  'crate_name',
  'crate_type',
  'authors',
  'username',
  'os-arch',
  'within_cargo_project',
  'is_init',
]

/** Liquid cannot spell a name with a space, so this one is never in the way of a template's own variable. */
export const NAME_QUESTION = {
  name: 'project name',
  type: 'string',
  prompt: 'Project name',
} as const satisfies Question

/** Starts the name of each question that a script asks. */
export const PROMPT_PREFIX = 'prompt_'

/** Node's names for systems and processors, where Rust has others. */
const RUST_NAMES: Record<string, string> = {
  darwin: 'macos',
  win32: 'windows',
  sunos: 'solaris',
  x64: 'x86_64',
  ia32: 'x86',
  arm64: 'aarch64',
  ppc: 'powerpc',
  ppc64: 'powerpc64',
  loong64: 'loongarch64',
  mipsel: 'mips',
}

/** The built-in variables that an init hook sees. `project-name` is still as it was typed, if it was. */
export function startingVariables(isInPlace: boolean, options: Readonly<RunOptions>): Variables {
  const author = findAuthor(options)
  return {
    ...(options.name === undefined ? {} : {'project-name': options.name}),
    crate_type: options.crateType ?? 'bin',
    authors: author?.authors ?? '',
    username: author?.username ?? '',
    'os-arch': [process.platform, process.arch].map((name) => RUST_NAMES[name] ?? name).join('-'),
    is_init: isInPlace,
  }
}

/** The built-in variables that are set once the name is known. */
export function nameVariables(typed: string, {outputDir}: Readonly<RunOptions>): Variables {
  const crateName = snakeCase(typed)
  return {
    'project-name': crateName === typed ? typed : kebabCase(typed),
    crate_name: crateName,
    within_cargo_project: cargoManifestsFrom(outputDir).length > 0,
  }
}

export function destinationOf(answer: Value | undefined, isInPlace: boolean, options: Readonly<RunOptions>): string {
  const name = options.name ?? answer
  return isInPlace || typeof name !== 'string' ? options.outputDir : path.join(options.outputDir, name)
}

/** `typed` is the name, unless a hook has set another. */
export function warnOfBuiltIns(typed: string | undefined, builtIns: Variables, given: Answers, log: Logger): void {
  const projectName = builtIns['project-name'] as string
  if (typed !== undefined && projectName !== typed && !Object.hasOwn(given, 'project-name')) {
    log.warn(
      `In the files, project-name is "${projectName}". To keep "${typed}", add --define project-name="${typed}".`,
    )
  }
  if (builtIns.authors === '' && !Object.hasOwn(given, 'authors')) {
    log.warn('No author is known, so authors and username are empty. Pass --author, or set user.name in git.')
  }
}
