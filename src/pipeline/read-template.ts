import fs from 'node:fs'
import path from 'node:path'
import type {TemplateOrigin} from '../project/record.js'
import {decodeText} from '../system/encoding.js'
import {isX402Error, type Location, templateError, throwOnErrors, usageError} from '../system/errors.js'
import {resolveInside, statOf} from '../system/paths.js'
import type {Template} from '../template/model.js'
import {matchesLanguage} from '../template/search.js'
import {unknownFormat} from './describe.js'
import {discoverTemplates} from './discover.js'
import {type Fetch, remember, shortNameOf} from './fetched.js'
import {type Located, locateTemplate, type Obtainer} from './locate.js'
import type {TemplateRequest} from './requests.js'
import type {Run} from './run.js'

const LARGEST_QUOTED_FILE = 8 * 1024 * 1024

function linesOf(root: string, file: string): string[] {
  try {
    const found = resolveInside(root, file)
    if (!found || (statOf(found)?.size ?? Infinity) > LARGEST_QUOTED_FILE) return []
    return decodeText(fs.readFileSync(found)).text.split('\n')
  } catch {
    return []
  }
}

/** Finds the line that a problem points at, if it can be had. Problems in a row that share a file read it once. */
export function sourceLineFinder(root: string): (at: Location) => string | undefined {
  let last: {file: string; lines: string[]} | undefined
  return ({file, line}) => {
    if (file === undefined || line === undefined) return undefined
    if (last?.file !== file) last = {file, lines: linesOf(root, file)}
    return last.lines[line - 1]
  }
}

/** Adds the source line to an error from `work` while the template is still on disk. */
export async function quotingSource<Result>(root: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    if (isX402Error(error) && error.exitCode === 3) error.sourceLine ??= sourceLineFinder(root)(error)
    throw error
  }
}

/** The validate stage. The model may hold errors among its problems. */
export async function readModel(run: Run, {download, fetch}: Located): Promise<Template> {
  const template = await run.driver.first('validate', download, () => unknownFormat(run.services.options.format))
  // A format with no name of its own takes the folder's, and a download's folder is called nothing meaningful.
  if (template.metadata.name === path.basename(download.root) && (download.commit ?? download.digest))
    template.metadata = {...template.metadata, name: shortNameOf(fetch.source)}
  remember(run, fetch, template.metadata)
  return template
}

async function chooseTemplate(run: Run): Promise<string> {
  const {frontend, services} = run
  if (frontend.choose) {
    const found = await services.step('Looking for templates', () => discoverTemplates(run))
    return frontend.choose(found.filter((entry) => matchesLanguage(entry, services.options.language)))
  }
  throw usageError({
    code: 'missing-template',
    message: 'No template was named.',
    fix: 'Name one, as in "x402 create hono-api my-api", or see "x402 list".',
  })
}

export interface UsableTemplate {
  template: Template
  origin: TemplateOrigin
  fetch: Fetch
}

/** Finds and reads a template, and refuses one with errors. */
export async function readTemplate(run: Run, request: TemplateRequest, obtainer?: Obtainer): Promise<UsableTemplate> {
  const located = await locateTemplate(
    run,
    {...request, template: request.template || (await chooseTemplate(run))},
    obtainer,
  )
  const template = await quotingSource(located.download.path, () => readModel(run, located))
  const problems = template.problems ?? []
  throwOnErrors(problems, (facts) =>
    Object.assign(templateError({...facts, sourceLine: sourceLineFinder(template.root)(facts)}), {stage: 'validate'}),
  )
  for (const {file, line, message, fix} of problems) {
    run.services.log.warn(`${file ? `${file}${line ? `:${line}` : ''}: ` : ''}${message} ${fix}`)
  }
  const {name, version} = template.metadata
  return {template, fetch: located.fetch, origin: {name, version, format: template.format, ...located.origin}}
}
