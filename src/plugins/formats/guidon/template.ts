import path from 'node:path'
import {createHandlebars} from '../../../engines/handlebars.js'
import type {Services} from '../../../pipeline/contract.js'
import type {Template, Value} from '../../../template/model.js'
import {inspectPaths} from '../../../template/portable-paths.js'
import {readVariablesFile} from './detect.js'
import {listFiles, ownFiles, placeFiles} from './files.js'
import {askUndeclared, findUses, inspectUses, NAME_QUESTION, readDeclared} from './variables.js'

/** Reads a guidon template. Without a manifest, all of its variables are asked for. */
export async function readTemplate(root: string, manifest: string | undefined, services: Services): Promise<Template> {
  const {limits, options, ask} = services
  const base = {format: 'guidon', root, metadata: {name: path.basename(root)}}
  if (options.purpose === 'list') return {...base, questions: []}

  const supplied = new Map<string, Value>()
  const supply = async (name: string): Promise<Value | undefined> => {
    if (!supplied.has(name)) supplied.set(name, await ask({name, type: 'string'}))
    return supplied.get(name)
  }
  const engine = createHandlebars({limits, seed: options.seed, password: process.env.GUIDON_KEY, supply})
  const {declared, problems} = readDeclared(
    manifest === undefined ? undefined : await readVariablesFile(root, manifest, limits),
  )
  const files = listFiles(root, manifest, limits)
  const {uses, faults} = findUses(files, engine, limits)

  return {
    ...base,
    questions: [...declared, ...askUndeclared(uses, declared)],
    nameQuestion: NAME_QUESTION,
    builtIns: [...new Set(uses.map(({name}) => name))],
    ownFiles: () => ownFiles(root, manifest, limits),
    files: (variables) => placeFiles(files, variables, engine),
    // `files` has rendered the names already.
    engine: {render: engine.render, renderName: (name) => name},
    problems: [...problems, ...faults],
    // A file that could not be parsed may be the one that uses a variable.
    inspect: () => [
      ...inspectUses(uses, declared).filter(({code}) => faults.length === 0 || code !== 'unused-question'),
      ...inspectPaths(files),
    ],
  }
}
