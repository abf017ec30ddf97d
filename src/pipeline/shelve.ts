import path from 'node:path'
import {copyAside, setAside} from '../project/rescue.js'
import {isPresent} from '../project/transaction.js'
import {explained, recoverTarget, type TargetOptions, writeProject} from '../project/writer.js'
import {sourceError, targetError, usageError} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {expandHome} from '../system/paths.js'
import {guardPlan} from '../template/guard.js'
import {folderNameFault} from '../template/names.js'
import type {Plan} from '../template/plan.js'
import {templateFoldersIn} from '../template/shelf.js'
import {walkTemplate} from '../template/walk.js'
import {clearCache} from './cache.js'
import {shortNameOf} from './fetched.js'
import type {Installation} from './installation.js'
import {checkProjectName} from './interview.js'
import {readTemplate, type UsableTemplate} from './read-template.js'
import type {TemplateRequest} from './requests.js'
import {type Run, targetOptionsOf, withRun} from './run.js'

export interface CopyRequest extends TemplateRequest {
  /** A path for `template:copy`, a name for `template:save`. The template's short name by default. */
  destination?: string
  overwrite?: boolean
}

export interface CopiedTemplate {
  name: string
  path: string
  files: string[]
  /** Where the template that it replaced has been put. */
  backup?: string
  warnings: string[]
}

export interface RemovedTemplate {
  name: string
  from: 'saved' | 'cache'
  backup?: string
}

/** The template's own files, unrendered. */
function planCopy({services: {limits, log}}: Run, {template}: UsableTemplate): Plan {
  return guardPlan({files: template.ownFiles?.() ?? walkTemplate(template.root, limits)}, limits, log.warn)
}

function defaultName({origin}: UsableTemplate): string {
  return shortNameOf({spec: origin.source, subfolder: origin.subfolder})
}

export function copyResult(run: Run, folder: string, plan: Plan): CopiedTemplate {
  const files = plan.files.filter((file) => !file.directory).map((file) => file.path)
  return {name: path.basename(folder), path: folder, files, warnings: run.warnings}
}

function write(folder: string, plan: Plan, options: TargetOptions): Promise<void> {
  return writeProject(folder, plan, options, () => Promise.resolve())
}

/** Runs `keep`, which puts a saved template into the folder for rescued files, and explains its failure. */
function keeping(keep: () => string, {rescueDir}: TargetOptions): string {
  try {
    return keep()
  } catch (error) {
    throw explained(error, rescueDir)
  }
}

/** Swaps the folder whole, so that no file of the old version lingers in the new. Returns where the old one is kept. */
async function replaceSaved(shelf: string, name: string, {files}: Plan, options: TargetOptions): Promise<string> {
  const backup = keeping(() => copyAside(shelf, [name], options.rescueDir), options)
  const inFolder = files.map((file) => ({...file, path: `${name}/${file.path}`}))
  await write(shelf, {files: inFolder}, {...options, inPlace: true, overwrite: true, removals: [name]})
  return path.join(backup, name)
}

export function copyTemplate(installation: Installation, request: CopyRequest): Promise<CopiedTemplate> {
  return withRun(installation, 'info', request, async (run) => {
    const usable = await readTemplate(run, request)
    // The source chooses the default, so that is a name and never a path.
    const typed = request.destination
    if (typed === undefined) checkProjectName(defaultName(usable))
    const folder = path.resolve(run.services.options.cwd, typed === undefined ? defaultName(usable) : expandHome(typed))
    const plan = planCopy(run, usable)
    await write(folder, plan, targetOptionsOf(run, {overwrite: request.overwrite}))
    return copyResult(run, folder, plan)
  })
}

function checkSavedName(name: string): string {
  const expected =
    folderNameFault(name) ?? (/^[.~]|[:#]/.test(name) && 'a name that cannot be taken for a path or an address')
  if (!expected) return name
  throw usageError({
    code: 'invalid-name',
    message: `A template cannot be saved as ${JSON.stringify(name)}: it must be ${expected.replace(/ \(.*/, '')}.`,
    fix: 'Choose a name such as my-template.',
  })
}

export function saveTemplate(installation: Installation, request: CopyRequest): Promise<CopiedTemplate> {
  return withRun(installation, 'info', request, async (run) => {
    const usable = await readTemplate(run, request)
    const name = checkSavedName(request.destination ?? defaultName(usable))
    const shelf = run.services.config.templatesDir
    const folder = path.join(shelf, name)
    const options = targetOptionsOf(run, {})
    recoverTarget(shelf, options)
    const isTaken = isPresent(folder)
    if (isTaken && !request.overwrite) {
      throw targetError({
        code: 'target-exists',
        message: `A template is already saved as ${name}.`,
        fix: 'Choose another name, or add --overwrite.',
      })
    }
    const plan = planCopy(run, usable)
    let backup: string | undefined
    if (isTaken) backup = await replaceSaved(shelf, name, plan, options)
    else await write(folder, plan, options)
    return {...copyResult(run, folder, plan), backup}
  })
}

/** A saved template may be the only copy of someone's work, so it is put aside and not deleted. */
export function removeTemplate(installation: Installation, request: TemplateRequest): Promise<RemovedTemplate> {
  return withRun(installation, 'info', request, (run): Promise<RemovedTemplate> => {
    const {template: name = ''} = request
    const {config, cache} = run.services
    const options = targetOptionsOf(run, {})
    recoverTarget(config.templatesDir, options)
    const saved = templateFoldersIn(config.templatesDir)
    const cached = cache.fetched().map((it) => it.name)
    if (saved.includes(name)) {
      const backup = keeping(() => setAside(config.templatesDir, name, options.rescueDir), options)
      return Promise.resolve({name, from: 'saved', backup})
    }
    if (!cached.includes(name)) {
      throw sourceError({
        code: 'template-not-found',
        message: `No saved or cached template is called ${JSON.stringify(name)}.`,
        fix: `${didYouMean(name, [...saved, ...cached])}Saved templates are in ${config.templatesDir}.`,
      })
    }
    clearCache(installation, name)
    return Promise.resolve({name, from: 'cache'})
  })
}
