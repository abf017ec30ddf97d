import path from 'node:path'
import type {Services} from '../../../pipeline/contract.js'
import {isX402Error, type Problem, templateError, toProblem} from '../../../system/errors.js'
import type {Question, Template, Variables} from '../../../template/model.js'
import {inspectPaths} from '../../../template/portable-paths.js'
import {languageCalled} from '../../extras/languages.js'
import {gatherFiles, inspectOrigins, ownFiles} from './files.js'
import {ciNameOf, readManifest} from './manifest.js'
import {dateVariables, isUsed, substitute, unknownVariables, VARIABLES} from './variables.js'

const NAME_QUESTION = 'project'

const nameOf = (manifest: string): string => path.parse(manifest.replace(/\.txt$/i, '')).name

/** Reads the `.sane` file `manifest` in `root`. Flags win over its top-level options. */
export async function readTemplate(root: string, manifest: string, services: Services): Promise<Template> {
  const {options, limits} = services
  const {settings, entries, problems} = await readManifest(root, manifest, limits, options.ci === undefined)
  const {language, git, ci} = settings
  const folder = {root, manifest, services}
  const usesAuthor = isUsed('author', entries)
  const author = options.author ?? settings.author ?? (usesAuthor ? options.gitIdentity().name : undefined)
  const license = options.license ?? settings.license
  const unset = Object.entries({author, license}).filter(
    ([name, value]) => value === undefined && isUsed(name, entries),
  )
  const builtIn: Variables = {...dateVariables(options.clock), language, author: author ?? '', license: license ?? ''}

  return {
    format: 'liftoff',
    root,
    metadata: {name: nameOf(manifest), language: language || undefined},
    questions: unset.map(([name]): Question => ({name, type: 'string'})),
    nameQuestion: NAME_QUESTION,
    builtIns: VARIABLES.filter((name) => name !== NAME_QUESTION),
    git,
    extras: {
      author,
      license: settings.license,
      ci: typeof ci === 'object' && ci.template !== undefined ? undefined : ciNameOf(settings),
      // liftoff writes one whenever it starts a repository.
      gitignore: git !== false && options.git ? languageCalled(language) : undefined,
    },
    variables: (answers) => ({...builtIn, ...answers}),
    ownFiles: () => ownFiles(entries, folder),
    files: () => gatherFiles(entries, folder),
    engine: {render: (text, variables, origin) => substitute(text, variables, origin, limits)},
    problems: [...problems, ...unknownVariables(entries)],
    inspect: () => [
      ...inspectOrigins(entries, folder),
      ...inspectPaths(entries.map(({name}) => ({path: name, origin: manifest}))),
    ],
  }
}

/** Reads one of a folder's `.sane` files, asking which if there are several. */
export async function readFolder(root: string, manifests: string[], services: Services): Promise<Template> {
  const [first] = manifests
  if (first === undefined) {
    throw templateError({
      code: 'file-not-found',
      message: `There is no .sane file in ${root}.`,
      fix: 'Give the path of a .sane file or of its folder, or leave out --format.',
    })
  }
  if (manifests.length === 1) return readTemplate(root, first, services)
  if (services.options.purpose === 'validate') return readAll(root, manifests, services)
  const choices = manifests.map((file) => ({value: nameOf(file)}))
  const chosen = await services.ask({name: 'config', type: 'enum', prompt: 'Which .sane file?', choices})
  return readTemplate(root, manifests[choices.findIndex(({value}) => value === chosen)] ?? first, services)
}

/** For `validate`: the problems of every file. */
async function readAll(root: string, manifests: string[], services: Services): Promise<Template> {
  const problems: Problem[] = []
  for (const manifest of manifests) {
    try {
      const template = await readTemplate(root, manifest, services)
      problems.push(...(template.problems ?? []), ...((await template.inspect?.()) ?? []))
    } catch (error) {
      if (!isX402Error(error)) throw error
      problems.push(toProblem(error))
    }
  }
  return {format: 'liftoff', root, metadata: {name: path.basename(root)}, questions: [], problems}
}
