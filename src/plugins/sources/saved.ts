import path from 'node:path'
import type {Context, Plugin, ResolveInput, Services, Source} from '../../pipeline/contract.js'
import type {TemplateEntry} from '../../system/cache/types.js'
import {EXIT, isX402Error} from '../../system/errors.js'
import {templateFoldersIn} from '../../template/shelf.js'
import {foldForSearch, matchesLanguage} from '../../template/search.js'
import {portablePath} from './folder.js'

/** An entry's `name` is its manifest's, and its `spec` its folder's. */
async function describeShelf(shelf: string, {describe, log}: Services): Promise<TemplateEntry[]> {
  const entries: TemplateEntry[] = []
  for (const spec of templateFoldersIn(shelf)) {
    try {
      const {name, description, authors, language, tags} = await describe(path.join(shelf, spec))
      entries.push({name, spec, description, author: authors?.[0], language, tags})
    } catch (error) {
      if (!isX402Error(error) || error.exitCode === EXIT.cancelled) throw error
      log.warn(`The template ${path.join(shelf, spec)} cannot be read: ${error.message}`)
      entries.push({name: spec, spec})
    }
  }
  return entries
}

function sourceAt(folder: string, {ref}: ResolveInput): Source {
  // Recorded by path, since a later run may not be given the same --templates-dir.
  const spec = portablePath(folder)
  return ref === undefined ? {kind: 'folder', path: folder, spec} : {kind: 'git', url: folder, ref, spec}
}

async function findByManifest(
  shelf: string,
  input: ResolveInput,
  context: Context<'resolve'>,
): Promise<Source | undefined> {
  const {language} = context.options
  const quiet = {...context, log: {...context.log, warn: context.log.info}}
  const namesakes = (await describeShelf(shelf, quiet)).filter(
    ({name}) => foldForSearch(name) === foldForSearch(input.spec),
  )
  if (namesakes.length === 0) return undefined
  const [only, ...others] = namesakes.filter((entry) => matchesLanguage(entry, language))
  if (only && others.length === 0) return sourceAt(path.join(shelf, only.spec), input)
  const choices = namesakes.map(({spec, language}) => `${spec} (${language ?? 'no language'})`).join(', ')
  throw context.error({
    code: only ? 'template-ambiguous' : 'template-not-found',
    message: `${only ? 'More than one' : `No ${language}`} template in ${shelf} is called "${input.spec}".`,
    fix: `Choose with --language, or by its folder's name: ${choices}.`,
  })
}

/**
 * The two plugins for a folder of templates: one lists them and finds one by its folder's name; the other, which has to
 * read every manifest and so comes later, by its manifest's name and `--language`.
 */
export function shelfSources(name: string, shelfOf: (services: Services) => string | undefined): [Plugin, Plugin] {
  return [
    {
      name,
      discover(_input, context) {
        const shelf = shelfOf(context)
        return shelf === undefined ? undefined : describeShelf(shelf, context)
      },
      resolve(input, context) {
        const shelf = shelfOf(context)
        const isThere = shelf !== undefined && templateFoldersIn(shelf).includes(input.spec)
        return isThere ? sourceAt(path.join(shelf, input.spec), input) : undefined
      },
    },
    {
      name: `${name}-by-manifest`,
      resolve(input, context) {
        const shelf = shelfOf(context)
        return shelf === undefined ? undefined : findByManifest(shelf, input, context)
      },
    },
  ]
}

export const [savedSource, savedByManifestSource] = shelfSources('x402:saved', ({config}) => config.templatesDir)
