import path from 'node:path'
import type {Plugin, Services} from '../../pipeline/contract.js'
import {namesIn} from '../../system/cache/files.js'
import type {TemplateEntry} from '../../system/cache/types.js'
import {EXIT, isX402Error} from '../../system/errors.js'
import {isFolder} from '../../system/paths.js'

function savedNames(folder: string): string[] {
  return namesIn(folder).filter((name) => !name.startsWith('.') && isFolder(path.join(folder, name)))
}

async function describeSaved(name: string, {config, describe, log}: Services): Promise<TemplateEntry> {
  try {
    const {description, authors, language, tags} = await describe(path.join(config.templatesDir, name))
    return {name, spec: name, description, author: authors?.[0], language, tags}
  } catch (error) {
    if (!isX402Error(error) || error.exitCode === EXIT.cancelled) throw error
    log.warn(`The saved template ${name} cannot be read: ${error.message}`)
    return {name, spec: name}
  }
}

/** The folders in the user's templates folder. */
export const savedSource: Plugin = {
  name: 'x402:saved',

  discover: (_input, context) =>
    Promise.all(savedNames(context.config.templatesDir).map((name) => describeSaved(name, context))),

  resolve({spec, ref}, {config: {templatesDir}}) {
    if (!savedNames(templatesDir).includes(spec)) return undefined
    const folder = path.join(templatesDir, spec)
    return ref === undefined ? {kind: 'folder', path: folder} : {kind: 'git', url: folder, ref}
  },
}
