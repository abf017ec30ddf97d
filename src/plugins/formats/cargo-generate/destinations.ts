import {hasTags} from '../../../engines/source.js'
import type {Logger} from '../../../pipeline/contract.js'
import type {Engine, TemplateFile, Variables} from '../../../template/model.js'

/**
 * cargo-generate renames files one by one in a copy of the template. Two things follow, which are settled here before
 * the paths are rendered for good: a folder whose name comes out empty hands its files to its parent, and a renamed
 * file replaces whatever has its new path.
 */
export async function settleDestinations(
  files: TemplateFile[],
  variables: Variables,
  engine: Engine,
  log: Logger,
): Promise<TemplateFile[]> {
  if (!files.some((file) => hasTags(file.path))) return files
  const rendered = new Map<string, string>()
  const renderName = async (name: string, origin: string): Promise<string> => {
    if (!hasTags(name)) return name
    const result = rendered.get(name) ?? (await engine.renderName?.(name, variables, origin)) ?? name
    rendered.set(name, result)
    return result
  }

  const byDestination = new Map<string, TemplateFile>()
  for (const file of files) {
    const names: {written: string; result: string}[] = []
    for (const written of file.path.split('/')) names.push({written, result: await renderName(written, file.origin)})
    if (names.at(-1)?.result === '') continue
    const kept = names.filter(({result}) => result !== '')
    const destination = kept.map(({result}) => result).join('/')
    const rival = byDestination.get(destination)
    const wins = !rival || destination !== file.path
    if (rival && !(rival.directory && file.directory)) {
      const [winner, loser] = wins ? [file, rival] : [rival, file]
      log.warn(`${winner.origin} and ${loser.origin} both become ${destination}; the first of the two is used.`)
    }
    if (wins) byDestination.set(destination, {...file, path: kept.map(({written}) => written).join('/')})
  }
  return [...byDestination.values()]
}
