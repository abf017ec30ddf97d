import type {Plugin, Services} from '../pipeline/contract.js'
import {templateError} from '../system/errors.js'
import {limitError, type Limits} from '../system/limits.js'
import {createPacer} from '../system/pacer.js'
import {statOf} from '../system/paths.js'
import {bytesInMemory, hold} from '../system/spending.js'
import {readForRendering} from '../template/file-text.js'
import {confinePath} from '../template/guard.js'
import type {Engine, Template, TemplateFile, Variables} from '../template/model.js'
import type {PlannedFile} from '../template/plan.js'
import {walkTemplate} from '../template/walk.js'

const MOST_HELD_BYTES = 16 * 1024 * 1024

/** Gives undefined if a name on the path renders empty: that leaves the entry out, with all under it. */
type PathRenderer = (path: string, origin: string) => Promise<string | undefined>

function createPathRenderer(engine: Engine, variables: Variables): PathRenderer {
  const render = engine.renderName?.bind(engine) ?? engine.render.bind(engine)
  // A name with a random part has to come out the same in every path that holds it.
  const known = new Map<string, string>()
  const renderName = async (name: string, origin: string): Promise<string> => {
    const rendered = known.get(name) ?? (await render(name, variables, origin))
    if (rendered !== name) known.set(name, rendered)
    return rendered
  }
  const renderNames: PathRenderer = async (path, origin) => {
    const names: string[] = []
    for (const name of path.split('/')) {
      const rendered = name === '' || name === '.' || name === '..' ? name : await renderName(name, origin)
      if (name !== '' && rendered.trim() === '') return undefined
      names.push(rendered)
    }
    return names.join('/')
  }
  const folders = new Map<string, string | undefined>([['', '']])
  return async (path, origin) => {
    const folder = path.slice(0, path.lastIndexOf('/') + 1)
    if (!folders.has(folder)) folders.set(folder, await renderNames(folder, origin))
    const start = folders.get(folder)
    const name = start === undefined ? undefined : await renderNames(path.slice(folder.length), origin)
    return name === undefined ? undefined : start + name
  }
}

/** A link follows its target to wherever rendering puts it. */
async function renderLink(file: TemplateFile, link: string, renderPath: PathRenderer): Promise<string> {
  return (await renderPath(link, file.origin)) ?? link
}

async function defaultEngine({root}: Template, {limits, options}: Services): Promise<Engine> {
  return (await import('../engines/liquid/x402.js')).createX402Liquid({root, limits, clock: options.clock})
}

function claimPath(origins: Map<string, string>, path: string, origin: string): void {
  const other = origins.get(path)
  origins.set(path, origin)
  if (other === undefined) return
  throw templateError({
    code: 'duplicate-path',
    message: `Both ${other} and ${origin} would be written to ${path}.`,
    fix: 'Rename one of them, or give answers that tell them apart.',
    file: origin,
  })
}

/** Renders a file's text, and accounts for as much of its memory as the engine has not. */
async function renderText(
  text: string,
  origin: string,
  engine: Engine,
  variables: Variables,
  limits: Limits,
): Promise<string> {
  const before = limits.spent?.bytes ?? 0
  const made = await engine.render(text, variables, origin)
  // A part of a string keeps all of that string alive.
  const bytes = made === text ? 0 : Math.max(bytesInMemory(made), text.length)
  hold(limits, Math.max(0, before + bytes - (limits.spent?.bytes ?? 0)), {file: origin})
  return made
}

/** A file may have any size, but a template must not multiply one by naming it over and over. */
function checkRepeats(sources: TemplateFile[], limits: Limits): void {
  const seen = new Set<string>()
  let bytes = 0
  for (const {source, size, origin} of sources) {
    if (source === undefined) continue
    if (seen.has(source) && (bytes += size ?? statOf(source)?.size ?? 0) > limits.unpacked_bytes)
      throw limitError(limits, 'unpacked_bytes', 'The size of the repeated files', {file: origin})
    seen.add(source)
  }
}

export const renderPlugin: Plugin = {
  name: 'x402:render',
  async render({template, answers}, context) {
    const variables = (await template.variables?.(answers)) ?? answers
    const sources = (await template.files?.(variables)) ?? walkTemplate(template.root, context.limits)
    checkRepeats(sources, context.limits)
    const engine = template.engine ?? (await defaultEngine(template, context))
    const renderPath = createPathRenderer(engine, variables)
    const pacer = createPacer(context.signal)
    const origins = new Map<string, string>()
    const files: PlannedFile[] = []
    let held = 0

    for (const file of sources) {
      const {origin, mode, link} = file
      const renderedPath = await renderPath(file.path, origin)
      if (renderedPath === undefined) continue
      const path = confinePath(renderedPath, origin)
      if (!file.directory) claimPath(origins, path, origin)
      const read = readForRendering(file, context.limits)
      const made =
        typeof read === 'string'
          ? await renderText(read, origin, engine, variables, context.limits)
          : (read ?? file.contents)
      // A file that comes out as it went in can be copied instead, which bounds the memory that a plan takes.
      const isCopied =
        made === undefined || (made === read && file.contents === undefined && (held += made.length) > MOST_HELD_BYTES)
      if (link !== undefined) files.push({path, link: await renderLink(file, link, renderPath)})
      else if (file.directory) files.push({path, directory: true})
      else files.push(isCopied ? {path, origin, mode, source: file.source} : {path, origin, mode, contents: made})
      if (pacer.isDue()) await pacer.pause()
    }
    return (await template.scripts?.afterRender?.({files}, variables)) ?? {files}
  },
}
