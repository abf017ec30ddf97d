import fs from 'node:fs'
import path from 'node:path'
import type {Services, ValidateInput} from '../../../pipeline/contract.js'
import {isTable} from '../../../system/documents/document.js'
import {isX402Error, type Location, type Problem, templateError, toProblem} from '../../../system/errors.js'
import {limitError} from '../../../system/limits.js'
import {resolveInside, statOf, toPosix} from '../../../system/paths.js'
import type {Question, Template, Value} from '../../../template/model.js'
import {manifestName} from '../marker.js'
import {choiceText, Context} from './context.js'
import type {Place} from './files.js'
import {runPrePrompt} from './hooks.js'
import {MANIFEST, type Manifest, readManifest} from './manifest.js'
import {createEngine, readTemplate} from './template.js'

interface Entry {
  value: string
  label?: string
  folder: Value | undefined
}

/** The templates that a manifest offers: under `templates`, or as "Title (./folder)" under the older `template`. */
function entriesOf({root}: Place, manifest: Manifest, services: Services): Entry[] {
  const table = manifest.values.get('templates')
  if (isTable(table) && Object.keys(table).length > 0) {
    return Object.entries(table).map(([value, entry]) => {
      const {path: folder, title = value, description = title} = isTable(entry) ? entry : ({} as Record<string, Value>)
      const label = choiceText(title) + (description === title ? '' : ` (${choiceText(description)})`)
      return {value, label, folder}
    })
  }
  if (!Array.isArray(manifest.values.get('template'))) return []
  const context = new Context(manifest, createEngine(root, [], manifest, services), services.limits)
  const options = (context.offer('template', {}) as Value[]).map(choiceText)
  const entries = options.map((value) => ({value, folder: /\((.+)\)/.exec(value)?.[1]}))
  return entries.some(({folder}) => folder !== undefined) ? entries : []
}

function folderOf({value, folder}: Entry, {root, boundary}: Place, manifest: Manifest, above: string[]): string {
  const isRelative = typeof folder === 'string' && !path.isAbsolute(folder)
  const found = isRelative ? resolveInside(boundary, path.relative(boundary, path.join(root, folder))) : undefined
  if (found !== undefined && !above.includes(found) && statOf(path.join(found, manifestName(found, MANIFEST))))
    return found
  throw templateError({
    code: 'invalid-manifest',
    message: `The nested template ${JSON.stringify(value)} leads to no further template.`,
    fix: `Give it the relative path of another folder that has a ${MANIFEST}.`,
    ...manifest.locate(manifest.values.has('templates') ? 'templates' : 'template'),
  })
}

/** What `validate` and `info` see, having nobody to choose: the choice itself, and the faults of all that it offers. */
function overview(root: string, choice: Question, readAll: () => Promise<Problem[]>): Template {
  return {format: 'cookiecutter', root, metadata: {name: path.basename(root)}, questions: [choice], inspect: readAll}
}

async function problemsIn(folder: string, read: () => Promise<Template>): Promise<Problem[]> {
  const rebase = <At extends Location>(at: At): At => ({...at, file: path.posix.join(folder, at.file ?? '')})
  try {
    const template = await read()
    return [...(template.problems ?? []), ...((await template.inspect?.()) ?? [])].map(rebase)
  } catch (error) {
    if (!isX402Error(error)) throw error
    return [rebase(toProblem(error))]
  }
}

async function readAt(start: Place, above: string[], services: Services, seen = new Set<string>()): Promise<Template> {
  const {options, limits} = services
  if (above.length > limits.depth) throw limitError(limits, 'depth', 'The nesting of templates', {file: MANIFEST})
  const place = options.purpose === 'create' ? await runPrePrompt(start, services) : start
  const manifest = await readManifest(place.root, limits)
  const entries = entriesOf(place, manifest, services)
  const spec = (above.length === 0 ? options.spec : undefined) ?? start.root
  if (entries.length === 0) return readTemplate(place, manifest, spec, services)

  const trail = [...above, place.root]
  const choice: Question = {
    name: above.length === 0 ? 'template' : `template_${trail.length}`,
    type: 'enum',
    prompt: 'Which template?',
    choices: entries.map(({value, label}) => ({value, label})),
    default: entries[0]?.value,
  }
  if (options.purpose === 'create') {
    const answer = await services.ask(choice)
    const entry = entries.find(({value}) => value === answer) as Entry
    return readAt({...place, root: folderOf(entry, place, manifest, trail)}, trail, services)
  }
  return overview(place.root, choice, async () => {
    const problems: Problem[] = []
    for (const entry of entries) {
      try {
        const root = folderOf(entry, place, manifest, trail)
        // Many ways may lead to one template.
        if (seen.has(root)) continue
        seen.add(root)
        const read = (): Promise<Template> => readAt({...place, root}, trail, services, seen)
        problems.push(...(await problemsIn(toPosix(path.relative(place.root, root)), read)))
      } catch (error) {
        if (!isX402Error(error)) throw error
        problems.push(toProblem(error))
      }
    }
    return problems
  })
}

/** The template in a download; where its manifest offers several, the one that the user picks. */
export async function readCookiecutter(input: ValidateInput, services: Services): Promise<Template> {
  const [root, boundary] = [fs.realpathSync.native(input.path), fs.realpathSync.native(input.root)]
  if (services.options.purpose !== 'list') return readAt({root, boundary}, [], services)
  return {format: 'cookiecutter', root, metadata: {name: path.basename(root)}, questions: []}
}
