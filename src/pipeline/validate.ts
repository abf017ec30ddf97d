import {EXIT, isX402Error, type Problem, toProblem} from '../system/errors.js'
import type {Installation} from './installation.js'
import {locateTemplate} from './locate.js'
import {readModel, sourceLineFinder} from './read-template.js'
import type {TemplateRequest} from './requests.js'
import {withRun} from './run.js'

export interface ValidateResult {
  /** Whether no problem is an error. */
  valid: boolean
  /** Missing if the manifest could not be read at all. */
  format?: string
  problems: (Problem & {sourceLine?: string})[]
  warnings: string[]
}

function sortedAndDistinct(problems: Problem[]): Problem[] {
  const distinct = new Map(problems.map((it) => [JSON.stringify([it.file, it.line, it.code, it.message]), it]))
  return [...distinct.values()].sort(
    (a, b) => (a.file ?? '').localeCompare(b.file ?? '', 'en') || (a.line ?? 0) - (b.line ?? 0),
  )
}

export function validateTemplate(installation: Installation, request: TemplateRequest): Promise<ValidateResult> {
  return withRun(installation, 'validate', request, async (run) => {
    const located = await locateTemplate(run, {...request, template: request.template ?? '.'})
    const found: Problem[] = []
    let root = located.download.path
    let format: string | undefined
    try {
      const template = await readModel(run, located)
      ;({root, format} = template)
      found.push(...(template.problems ?? []))
      found.push(...((await template.inspect?.()) ?? []))
    } catch (error) {
      if (!isX402Error(error) || error.exitCode !== EXIT.template) throw error
      found.push(...(error.problems ?? [toProblem(error)]))
    }
    const sourceLineOf = sourceLineFinder(root)
    const problems = sortedAndDistinct(found).map((problem) => {
      const {severity, code, message, fix, file, line} = problem
      return {severity, code, message, fix, file, line, sourceLine: sourceLineOf(problem)}
    })
    return {valid: problems.every(({severity}) => severity !== 'error'), format, problems, warnings: run.warnings}
  })
}
