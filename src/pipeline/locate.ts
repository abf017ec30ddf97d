import fs from 'node:fs'
import path from 'node:path'
import type {TemplateOrigin} from '../project/record.js'
import {sourceError, type X402Error} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {isFolder, isGitFolderName, resolveInside} from '../system/paths.js'
import type {ResolveInput, Source, ValidateInput} from './contract.js'
import type {TemplateRequest} from './requests.js'
import type {Run} from './run.js'

export interface Located {
  download: ValidateInput
  origin: Omit<TemplateOrigin, 'name' | 'format' | 'version'>
}

function withoutLogin(spec: string): string {
  return spec.replace(/^(https?:\/\/)[^/]*@/i, '$1')
}

function unknownTemplate({spec}: ResolveInput): X402Error {
  return sourceError({
    code: 'template-not-found',
    message: `There is no template called ${JSON.stringify(withoutLogin(spec))}.`,
    fix: 'Give an official template such as hono-api, a folder such as ./my-template, or a git URL.',
  })
}

function unknownKind({kind}: Source): X402Error {
  return sourceError({
    code: 'unknown-source-kind',
    message: `No plugin downloads a source of the kind "${kind}".`,
    fix: 'Install the plugin that does, with x402 plugins:install.',
  })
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

/** The stages resolve and download: from what the user typed to a folder on this machine. */
export async function locateTemplate(run: Run, request: TemplateRequest & {template: string}): Promise<Located> {
  const {driver, favourite, services} = run
  const wanted: ResolveInput = {
    spec: favourite?.template ?? request.template,
    ref: request.ref ?? favourite?.ref,
    subfolder: request.subfolder ?? favourite?.subfolder,
  }
  const source = await driver.first('resolve', wanted, unknownTemplate)
  const spec = withoutLogin(source.spec ?? wanted.spec)
  services.log.info(`${spec} is a source of the kind "${source.kind}".`)

  const fetched = await driver.first('download', source, unknownKind)
  const downloaded = path.resolve(services.options.cwd, fetched.path)
  const subfolder = (source.subfolder ?? wanted.subfolder)?.replaceAll('\\', '/') || undefined
  try {
    if (!isFolder(downloaded)) {
      throw sourceError({
        code: 'folder-not-found',
        message: `The download of ${spec} should be in ${downloaded}, which is not a folder.`,
        fix: 'Tell the author of the plugin that downloads it.',
      })
    }
    const root = fs.realpathSync.native(downloaded)
    const {commit, digest} = fetched
    const ref = 'ref' in source && typeof source.ref === 'string' ? source.ref : wanted.ref
    return {
      download: {...fetched, root, path: subfolder ? enterSubfolder(root, subfolder) : root},
      origin: {source: spec, ref, subfolder: subfolder ?? wanted.subfolder, commit, digest},
    }
  } catch (error) {
    throw Object.assign(error as Error, {stage: 'download'})
  }
}
