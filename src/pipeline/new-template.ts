import path from 'node:path'
import {convertProject, type Converted} from '../authoring/from-project.js'
import {starterTemplate} from '../authoring/starter.js'
import {writeProject} from '../project/writer.js'
import {findGitIdentity} from '../system/author.js'
import {sourceError} from '../system/errors.js'
import {expandHome, isFolder} from '../system/paths.js'
import {listOf} from '../system/text.js'
import {guardPlan} from '../template/guard.js'
import type {Installation} from './installation.js'
import {checkProjectName} from './interview.js'
import type {TemplateRequest} from './requests.js'
import {type Run, targetOptionsOf, withRun} from './run.js'
import {type CopiedTemplate, copyResult} from './shelve.js'

export interface NewTemplateRequest extends Pick<TemplateRequest, 'config' | 'cwd' | 'signal' | 'frontend'> {
  /** The new template's folder. */
  destination: string
  /** A working project to make it from. */
  from?: string
  /** That project's name; its folder's by default. */
  projectName?: string
}

async function readProject(
  {services: {options, limits, log}}: Run,
  from: string,
  givenName?: string,
): Promise<Converted> {
  const root = path.resolve(options.cwd, expandHome(from))
  if (!isFolder(root)) {
    throw sourceError({
      code: 'folder-not-found',
      message: `The folder ${root} does not exist.`,
      fix: "Give --from a project's folder.",
    })
  }
  const name = givenName || path.basename(root)
  const project = await convertProject(root, name, limits)
  if (!project.hasName)
    log.warn(`The name "${name}" occurs nowhere in the project. Give its real one with --project-name.`)
  const sensitive = project.files
    .map((file) => file.path)
    .filter((it) => /(^|\/)\.env(\.local)?$|\.(pem|key)$/.test(it))
  if (sensitive.length > 0) log.warn(`Look for secrets before you share the template: ${listOf(sensitive)}.`)
  return project
}

export function newTemplate(installation: Installation, request: NewTemplateRequest): Promise<CopiedTemplate> {
  return withRun(installation, 'info', request, async (run) => {
    const {options, limits, log} = run.services
    const folder = path.resolve(options.cwd, expandHome(request.destination))
    checkProjectName(path.basename(folder))
    const project = request.from === undefined ? undefined : await readProject(run, request.from, request.projectName)
    const {name: author = 'Your name'} = findGitIdentity(options.cwd)
    const plan = guardPlan({files: starterTemplate(path.basename(folder), author, project)}, limits, log.warn)
    await writeProject(folder, plan, targetOptionsOf(run, {}), () => Promise.resolve())
    return copyResult(run, folder, plan)
  })
}
