import path from 'node:path'
import {kebabCase, snakeCase} from '../../../engines/case.js'
import type {Services} from '../../../pipeline/contract.js'
import {statOf} from '../../../system/paths.js'
import type {Answers, Question, Variables} from '../../../template/model.js'
import {findAuthor} from './authors.js'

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

function isWithinCargoProject(folder: string): boolean {
  const parent = path.dirname(folder)
  return statOf(path.join(folder, 'Cargo.toml')) !== undefined || (parent !== folder && isWithinCargoProject(parent))
}

/** The built-in variables, under the answers: an answer of the same name overrides one. */
export async function buildVariables(answers: Answers, inPlace: boolean, {options, log}: Services): Promise<Variables> {
  const {[NAME_QUESTION.name]: answeredName, ...given} = answers
  const typed = options.name ?? (typeof answeredName === 'string' ? answeredName : '')
  const crateName = snakeCase(typed)
  const projectName = crateName === typed ? typed : kebabCase(typed)
  if (projectName !== typed && !Object.hasOwn(given, 'project-name')) {
    log.warn(
      `In the files, project-name is "${projectName}". To keep "${typed}", add --define project-name="${typed}".`,
    )
  }
  const author = await findAuthor(options)
  if (!author && !Object.hasOwn(given, 'authors')) {
    log.warn('No author is known, so authors and username are empty. Pass --author, or set user.name in git.')
  }
  return {
    'project-name': projectName,
    crate_name: crateName,
    crate_type: options.crateType ?? 'bin',
    authors: author?.authors ?? '',
    username: author?.username ?? '',
    'os-arch': [process.platform, process.arch].map((name) => RUST_NAMES[name] ?? name).join('-'),
    within_cargo_project: isWithinCargoProject(options.outputDir),
    is_init: options.init || inPlace,
    ...given,
  }
}
