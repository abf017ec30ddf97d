import path from 'node:path'
import {
  FORMAT_VERSION,
  hashFiles,
  identityToRecord,
  optionsToRecord,
  recordFile,
  type TemplateOrigin,
} from '../project/record.js'
import {checkTarget} from '../project/writer.js'
import {quoteWord} from '../system/shell-words.js'
import type {Answers} from '../template/model.js'
import type {Plan} from '../template/plan.js'
import type {Installation} from './installation.js'
import {checkProjectName, interview, type Interview} from './interview.js'
import {quotingSource, readTemplate, type UsableTemplate} from './read-template.js'
import {applicable, inStage, publishProject, renderPlan} from './rendering.js'
import type {CreateRequest} from './requests.js'
import {type Run, targetOptionsOf, withRun} from './run.js'

export interface CreateResult {
  /** Absolute. */
  path: string
  name: string
  template: TemplateOrigin
  /** Without secrets. */
  answers: Answers
  /** Files and links, relative to `path`. */
  files: string[]
  /** The template's commands that ran or, in a dry run, would ask to. */
  commands: string[]
  warnings: string[]
  nextSteps: string[]
  dryRun: boolean
}

async function withRecord(run: Run, plan: Plan, origin: TemplateOrigin, told: Interview): Promise<Plan> {
  const {options} = run.services
  const record = recordFile({
    formatVersion: FORMAT_VERSION,
    template: origin,
    name: told.name,
    answers: told.publicAnswers,
    options: optionsToRecord(options),
    gitIdentity: identityToRecord(plan, run.gitIdentity),
    clock: options.clock.toISOString(),
    files: await hashFiles(plan, run.secrets.blank, run.services.signal),
  })
  return {files: [...plan.files, record].sort((a, b) => (a.path < b.path ? -1 : 1))}
}

function stepInto(cwd: string, target: string): string[] {
  const relative = path.relative(cwd, target)
  if (relative === '') return []
  return [`cd ${quoteWord(relative.startsWith('..') ? target : relative.replace(/^-/, './-'))}`]
}

async function createFrom(run: Run, {template, origin}: UsableTemplate, request: CreateRequest): Promise<CreateResult> {
  const {options, step} = run.services
  const {dryRun = false, overwrite = false} = request
  const inPlace = options.init || template.inPlace === true
  const targetOptions = targetOptionsOf(run, {inPlace, overwrite, dryRun})
  const targetFor = (name: string): string => (inPlace ? options.outputDir : path.join(options.outputDir, name))

  // Nobody should answer ten questions only to hear that the folder is taken.
  if (inPlace || (options.name && !template.folder))
    await inStage('write', () => checkTarget(targetFor(options.name ?? ''), targetOptions))
  const told = await interview(run, template)
  const {name, answers} = told
  const folder = (await inStage('render', () => template.folder?.evaluate(answers))) ?? name
  if (!inPlace) checkProjectName(folder)
  const target = targetFor(folder)

  const {plan, wanted, nextSteps} = await inStage('render', () =>
    step(`Rendering ${template.metadata.name}`, async () => {
      const rendered = await renderPlan(run, template, answers)
      return {
        plan: request.record === false ? rendered : await withRecord(run, rendered, origin, told),
        wanted: await applicable(template.commands, answers),
        nextSteps: await applicable(template.nextSteps, answers),
      }
    }),
  )
  const files = plan.files.filter((file) => !file.directory).map((file) => file.path)
  await inStage('write', () => checkTarget(target, targetOptions, plan))

  const commands = (dryRun ? request.commands !== 'skip' : await run.consent.obtain(wanted)) ? wanted : []
  if (!dryRun)
    await publishProject(run, plan, targetOptions, {path: target, answers, files: [...files], template, commands})

  return {
    path: target,
    name,
    template: origin,
    answers: told.publicAnswers,
    files,
    commands: commands.map((command) => run.consent.describe(command)),
    warnings: run.warnings,
    nextSteps: [...stepInto(options.cwd, target), ...nextSteps.map(run.secrets.redact)],
    dryRun,
  }
}

export function createProject(installation: Installation, request: CreateRequest): Promise<CreateResult> {
  return withRun(installation, 'create', request, async (run) => {
    const usable = await readTemplate(run, request)
    const namesFolder = !request.init && !usable.template.folder
    if (request.name !== undefined && (namesFolder || request.name === '')) checkProjectName(request.name)
    return quotingSource(usable.template.root, () => createFrom(run, usable, request))
  })
}
