import path from 'node:path'
import {ProjectView} from '../../project/merge/entry.js'
import {type Conflict, type Merge, mergeProject} from '../../project/merge/project.js'
import {readRecord} from '../../project/read-record.js'
import {
  createFileHasher,
  type ProjectRecord,
  RECORD_FILE,
  recordFile,
  type TemplateOrigin,
} from '../../project/record.js'
import {backUp, type GitState, readGitState, refuseUncommitted} from '../../project/safety-net.js'
import {recoverTarget} from '../../project/writer.js'
import {isX402Error, targetError} from '../../system/errors.js'
import {expandHome, isFolder} from '../../system/paths.js'
import type {Answers, Invocation} from '../../template/model.js'
import type {Installation} from '../installation.js'
import {interview, type Interview} from '../interview.js'
import {quotingSource, readTemplate, type UsableTemplate} from '../read-template.js'
import {applicable, inStage, publishProject, renderPlan} from '../rendering.js'
import type {RunRequest, UpdateRequest} from '../requests.js'
import {rescueDirOf, type Run, targetOptionsOf, withRun} from '../run.js'
import {isSameVersion, redraw, replayRequest, withBaseVersion} from './versions.js'

export interface UpdateResult {
  path: string
  from: TemplateOrigin
  template: TemplateOrigin
  /** Whether the template differs from the recorded version. */
  moved: boolean
  /** The paths that were added, rewritten or removed, the record aside. */
  changed: string[]
  /** Those of `changed` that are gone. */
  removed: string[]
  /** The paths that need the user's attention. */
  conflicts: string[]
  conflictDetails: Conflict[]
  commands: string[]
  /** A folder with the earlier form of each changed file, if git did not have them all. */
  backup?: string
  /** Only in a dry run. */
  diff?: string
  warnings: string[]
  dryRun: boolean
}

/** All that the steps of one update share. */
interface Update extends UsableTemplate {
  run: Run
  project: string
  record: ProjectRecord
  request: UpdateRequest
  replay: RunRequest
  git: GitState
  /** Has looked at the record, from before that was read. */
  outset: ProjectView
}

/** A merge holds only for the files that it was made from: another update or an editor may have written since. */
function refuseOutdated(...views: ProjectView[]): void {
  const outdated = views.find((view) => view.isOutdated())
  if (!outdated) return
  throw targetError({
    code: 'target-busy',
    message: `${outdated.root} was changed while the update was being worked out, so nothing was written.`,
    fix: 'Run the update again.',
  })
}

/** `--check` renders without a person, and a secret's value has no bearing on its answer. */
function standInSecrets({template, request}: Update): Answers {
  const secrets = request.check ? template.questions.filter(({type}) => type === 'secret') : []
  return Object.fromEntries(secrets.map(({name}) => [name, `stand-in-for-${name}`]))
}

function resultOf({run, project, record, origin, replay}: Update, moved: boolean, merge?: Merge): UpdateResult {
  const {writes = [], removedFiles = [], conflicts = []} = merge ?? {}
  return {
    path: project,
    from: record.template,
    template: origin,
    moved,
    changed: [...writes.filter((file) => !file.directory).map((file) => file.path), ...removedFiles].sort(),
    removed: removedFiles,
    conflicts: conflicts.map((conflict) => conflict.path),
    conflictDetails: conflicts,
    commands: [],
    warnings: run.warnings,
    dryRun: replay.dryRun === true,
  }
}

/** The template's commands are for a project that has changed and is whole. */
async function commandsFor(
  {run, template, replay}: Update,
  answers: Answers,
  result: UpdateResult,
): Promise<Invocation[]> {
  const wanted = result.changed.length > 0 ? await applicable(template.commands, answers) : []
  if (result.conflicts.length === 0)
    return (replay.dryRun ? replay.commands !== 'skip' : await run.consent.obtain(wanted)) ? wanted : []
  for (const command of wanted)
    run.services.log.warn(`Not run, because of the conflicts: ${run.consent.describe(command)}`)
  return []
}

async function publish(
  update: Update,
  told: Interview,
  merge: Merge,
  commands: Invocation[],
): Promise<string | undefined> {
  const {run, project, record, origin, template, git, outset} = update
  const {changed} = resultOf(update, true, merge)
  const files = Object.fromEntries(merge.hashes)
  const renewed = recordFile({...record, template: origin, name: told.name, answers: told.publicAnswers, files})
  if (merge.writes.length + changed.length === 0 && renewed.contents === recordFile(record).contents) return undefined

  const confirm = (): void => refuseOutdated(outset, merge.view)
  confirm()
  const backup = backUp(project, [...changed, RECORD_FILE], git, path.join(run.installation.dataDir, 'backups'))
  const options = {...targetOptionsOf(run, {inPlace: true, overwrite: true}), removals: merge.removals, confirm}
  const written = changed.filter((name) => !merge.removedFiles.includes(name))
  const post = {path: project, answers: told.answers, files: written, template, commands, isUpdate: true}
  await publishProject(run, {files: [...merge.writes, renewed]}, options, post)
  return backup
}

async function mergeAndPublish(update: Update): Promise<UpdateResult> {
  const {run, project, record, request, replay, template, fetch} = update
  const {limits, signal, step} = run.services
  run.given.addFallbacks(standInSecrets(update))
  const told = await interview(run, template)
  const plan = await inStage('render', () =>
    step(`Rendering ${template.metadata.name}`, () => renderPlan(run, template, told.answers)),
  )
  const next = {
    plan,
    redrawn: await redraw(run, {...replay, answers: {...told.publicAnswers, ...told.secretAnswers}}, fetch),
  }
  const recorded = new Map(Object.entries(record.files))

  return withBaseVersion(run, {record, replay, fetch, secrets: told.secretAnswers}, async (version) => {
    const input = {root: project, recorded, next, restore: request.restore === true, limits, signal, ...version}
    const mergeNow = (): Promise<Merge> => mergeProject({...input, hash: createFileHasher(run.secrets.blank)})
    let merge = await step(request.check ? 'Comparing' : 'Merging', mergeNow)
    const hasOtherFiles =
      merge.hashes.size !== recorded.size || [...merge.hashes].some(([name, hash]) => recorded.get(name) !== hash)
    const moved = version.isBaseProven ? !isSameVersion(record.template, fetch.download) : hasOtherFiles
    if (request.check) return resultOf(update, moved)

    const commands = await commandsFor(update, told.answers, resultOf(update, moved, merge))
    // The user may have edited files while the question about commands stood open.
    if (template.commands?.length && run.frontend.consent && !replay.dryRun) merge = await mergeNow()
    const result = {...resultOf(update, moved, merge), commands: commands.map((it) => run.consent.describe(it))}
    if (!replay.dryRun) return {...result, backup: await publish(update, told, merge, commands)}
    return {...result, diff: run.secrets.redact((await import('./diff.js')).diffOf(project, merge, limits))}
  })
}

async function checkOnly(update: Update): Promise<UpdateResult> {
  const {commit, digest} = update.record.template
  if (commit ?? digest) return resultOf(update, !isSameVersion(update.record.template, update.origin))
  try {
    return await mergeAndPublish(update)
  } catch (error) {
    // The record answers every question of the version that it was made from.
    if (isX402Error(error) && error.code === 'missing-answers') return resultOf(update, true)
    throw error
  }
}

async function updateRecovered(
  installation: Installation,
  request: UpdateRequest,
  outset: ProjectView,
  warnings: string[],
): Promise<UpdateResult> {
  const project = outset.root
  const record = await readRecord(project)
  const replay = replayRequest(project, record, request)
  const {ref, floating} = record.template
  const {answers, valuesFile, checksum, template, subfolder} = request
  const source =
    template === undefined
      ? {ref: request.ref ?? (floating ? undefined : ref)}
      : {template, subfolder, ref: request.ref}
  const frontend = request.check ? {...request.frontend, ask: undefined} : request.frontend
  const wanted: RunRequest = {...replay, ...source, answers, valuesFile, checksum, frontend}

  return withRun(installation, 'create', wanted, async (run) => {
    run.warnings.push(...warnings)
    const git = replay.dryRun
      ? {dirty: [], committed: new Set<string>()}
      : await readGitState(project, run.services.signal)
    if (!request.force) refuseUncommitted(git)
    const usable = await readTemplate(run, wanted)
    const update: Update = {...usable, run, project, record, request, replay, git, outset}
    return quotingSource(usable.template.root, () => (request.check ? checkOnly(update) : mergeAndPublish(update)))
  })
}

export async function updateProject(installation: Installation, request: UpdateRequest): Promise<UpdateResult> {
  const project = path.resolve(request.cwd ?? '.', expandHome(request.path ?? '.'))
  const warnings: string[] = []
  const warn = (message: string): void => {
    warnings.push(message)
    request.frontend?.log?.('warn', message)
  }
  // A killed update is undone before the record is read, since it may have replaced that too.
  recoverTarget(project, {dryRun: !!(request.dryRun || request.check), rescueDir: rescueDirOf(installation), warn})
  const outset = new ProjectView(project)
  if (isFolder(project)) outset.entry(RECORD_FILE)
  try {
    return await updateRecovered(installation, request, outset, warnings)
  } catch (error) {
    // A file may vanish in mid-read while another run moves it.
    if (!isX402Error(error) || error.code === 'record-missing' || error.code === 'backup-failed') {
      recoverTarget(project, {dryRun: true, rescueDir: rescueDirOf(installation), warn})
      refuseOutdated(outset)
    }
    throw error
  }
}
