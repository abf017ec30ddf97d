import fs from 'node:fs'
import path from 'node:path'
import type {TemplateOrigin} from '../project/record.js'
import {sourceError, type X402Error} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {isFolder, isGitFolderName, resolveInside} from '../system/paths.js'
import type {ResolveInput, ValidateInput} from './contract.js'
import type {Fetch} from './fetched.js'
import {obtain} from './obtain.js'
import type {TemplateRequest} from './requests.js'
import type {Run} from './run.js'

export type Obtainer = (run: Run, wanted: ResolveInput) => Promise<Fetch>

/** For a further run on a template that is already at hand. */
export function reusing(fetch: Fetch): Obtainer {
  return () => Promise.resolve({...fetch, isReused: true})
}

export interface Located {
  fetch: Fetch
  download: ValidateInput
  origin: Omit<TemplateOrigin, 'name' | 'format' | 'version'>
}

function noSuchSubfolder(root: string, subfolder: string): X402Error {
  const parent = resolveInside(root, path.dirname(subfolder))
  const siblings =
    parent && isFolder(parent)
      ? fs.readdirSync(parent).filter((name) => !isGitFolderName(name) && isFolder(path.join(parent, name)))
      : []
  const options =
    siblings.length > 0 ? `The folders there are: ${siblings.slice(0, 20).join(', ')}.` : 'Check the path.'
  return sourceError({
    code: 'subfolder-not-found',
    message: `The template's source has no folder ${JSON.stringify(subfolder)}.`,
    fix: didYouMean(path.basename(subfolder), siblings) + options,
  })
}

function enterSubfolder(root: string, subfolder: string): string {
  let folder: string | undefined
  try {
    folder = resolveInside(root, subfolder)
  } catch {
    throw sourceError({
      code: 'subfolder-outside-source',
      message: `The subfolder ${JSON.stringify(subfolder)} leads outside the template's source.`,
      fix: 'Give a relative path within the source, without "..".',
    })
  }
  if (folder === undefined || !isFolder(folder)) throw noSuchSubfolder(root, subfolder)
  return folder
}

/** From what the user typed to the template's folder on this machine. */
export async function locateTemplate(
  run: Run,
  request: TemplateRequest & {template: string},
  obtainer: Obtainer = obtain,
): Promise<Located> {
  const {config, options} = run.services
  const favourite = config.favourites.get(request.template)
  if (favourite) run.given.addFavourite(request.template, favourite.values)
  const fetch = await obtainer(run, {
    spec: favourite?.template ?? request.template,
    ref: request.ref ?? favourite?.ref,
    subfolder: request.subfolder ?? favourite?.subfolder,
  })
  const {spec, ref, floating, subfolder} = fetch.source
  const {commit, digest} = fetch.download
  const downloaded = path.resolve(options.cwd, fetch.download.path)
  try {
    if (!isFolder(downloaded)) {
      throw sourceError({
        code: 'folder-not-found',
        message: `The download of ${spec} should be in ${downloaded}, which is not a folder.`,
        fix: 'Tell the author of the plugin that downloads it.',
      })
    }
    const root = fs.realpathSync.native(downloaded)
    return {
      fetch,
      download: {...fetch.download, root, path: subfolder ? enterSubfolder(root, subfolder) : root},
      origin: {source: spec, ref, floating, subfolder: subfolder ?? fetch.typed.subfolder, commit, digest},
    }
  } catch (error) {
    throw Object.assign(error as Error, {stage: 'download'})
  }
}
