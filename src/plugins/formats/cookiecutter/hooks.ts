import fs from 'node:fs'
import path from 'node:path'
import type {Services} from '../../../pipeline/contract.js'
import {namesIn} from '../../../system/cache/files.js'
import {failure, templateError} from '../../../system/errors.js'
import {isFolder, resolveInside} from '../../../system/paths.js'
import {findProgram} from '../../../system/programs.js'
import {renderableText} from '../../../template/file-text.js'
import type {Invocation, TemplateFile} from '../../../template/model.js'
import {folderNameFault} from '../../../template/names.js'
import {walkTemplate} from '../../../template/walk.js'
import {runCommand} from '../../post/commands.js'
import type {Place} from './files.js'

const MOMENTS = {
  pre_prompt: 'before the questions',
  pre_gen_project: 'before the files are written',
  post_gen_project: 'in the new project',
}

export interface Hook extends TemplateFile {
  moment: keyof typeof MOMENTS
  /** What the user agrees to. It holds no answer, so one consent covers the whole run. */
  label: string
}

/** The hooks in the order in which they run. */
export function findHooks({root, boundary}: Place): Hook[] {
  const names = namesIn(path.join(root, 'hooks')).sort()
  return (Object.keys(MOMENTS) as Hook['moment'][]).flatMap((moment) =>
    names.flatMap((name) => {
      if (path.parse(name).name !== moment || name.endsWith('~')) return []
      const origin = `hooks/${name}`
      const source = resolveInside(boundary, path.relative(boundary, path.join(root, origin)))
      if (source === undefined || isFolder(source)) return []
      return {moment, origin, path: origin, source, label: `${origin} (${MOMENTS[moment]})`}
    }),
  )
}

function findPython(): string {
  // On Windows, python3 is often a stub that only opens the Store.
  const names = process.platform === 'win32' ? ['py', 'python', 'python3'] : ['python3', 'python', 'py']
  return names.map(findProgram).find(Boolean) ?? 'python3'
}

/** Anything but Python is started as a program, so that its `#!` line chooses the shell. */
function invocationOf(script: string, {label}: Hook): Invocation {
  fs.chmodSync(script, 0o700)
  return {argv: script.endsWith('.py') ? [findPython(), script] : [script], label}
}

export function hookText(hook: Hook, {limits}: Services): string {
  const text = renderableText(hook, limits)
  if (text !== undefined) return text
  const [message, fix] = [`${hook.origin} is not UTF-8 text.`, 'Save the hook again as UTF-8.']
  throw templateError({code: 'unknown-encoding', message, fix, file: hook.origin})
}

/** Saves a rendered hook to a scratch file, and says how to run it. */
export function stageHook(hook: Hook, rendered: string, services: Services): Invocation {
  const script = path.join(services.temporaryFolder(), path.basename(hook.origin))
  fs.writeFileSync(script, rendered)
  return invocationOf(script, hook)
}

const run = (command: Invocation, folder: string, services: Services): Promise<void> =>
  runCommand(command, folder, {...services, error: failure})

/** Runs the `pre_prompt` hooks, unrendered, on a copy of the template. From then on the copy is the template. */
export async function runPrePrompt(place: Place, services: Services): Promise<Place> {
  const hooks = findHooks(place)
  const early = hooks.filter(({moment}) => moment === 'pre_prompt')
  if (early.length === 0 || !(await services.consent(hooks.map(({label}) => label)))) return place
  const boundary = path.join(fs.realpathSync.native(services.temporaryFolder()), path.basename(place.boundary))
  for (const {path: name, source, link, directory, mode = 0} of walkTemplate(place.boundary, services.limits)) {
    const copy = path.join(boundary, name)
    fs.mkdirSync(directory ? copy : path.dirname(copy), {recursive: true})
    if (link !== undefined) fs.symlinkSync(link, copy)
    if (source === undefined) continue
    fs.copyFileSync(source, copy)
    fs.chmodSync(copy, mode | 0o200)
  }
  const copied = {root: path.join(boundary, path.relative(place.boundary, place.root)), boundary}
  for (const hook of findHooks(copied).filter(({moment}) => moment === 'pre_prompt'))
    await run(invocationOf(hook.source ?? '', hook), copied.root, services)
  return copied
}

/** Runs the `pre_gen_project` hooks in an empty scratch folder named like the project, and returns what they made. */
export async function runPreGen(commands: Invocation[], name: string, services: Services): Promise<TemplateFile[]> {
  const parent = services.temporaryFolder()
  const folder = path.join(parent, folderNameFault(name) === undefined ? name : 'project')
  fs.mkdirSync(folder)
  for (const command of commands) await run(command, folder, services)
  const lost = namesIn(parent).flatMap((it) => (it === path.basename(folder) ? [] : `../${it}`))
  if (isFolder(path.join(folder, '.git'))) lost.push('.git')
  if (lost.length > 0) services.log.warn(`The pre_gen_project hook made ${lost.join(', ')}, which x402 does not keep.`)
  return isFolder(folder) ? walkTemplate(folder, services.limits).map((file) => ({...file, verbatim: true})) : []
}
