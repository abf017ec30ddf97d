import {randomBytes} from 'node:crypto'
import path from 'node:path'
import type {Rendered} from '../../project/merge/project.js'
import {optionsToRecord, type ProjectRecord, type TemplateOrigin} from '../../project/record.js'
import {Catalogue} from '../../system/cache/catalogue.js'
import {EXIT, isX402Error, sourceError} from '../../system/errors.js'
import type {Answers} from '../../template/model.js'
import type {Download} from '../contract.js'
import type {Fetch} from '../fetched.js'
import {interview} from '../interview.js'
import {obtain} from '../obtain.js'
import {type Obtainer, reusing} from '../locate.js'
import {readTemplate} from '../read-template.js'
import {renderPlan} from '../rendering.js'
import type {RunRequest, UpdateRequest} from '../requests.js'
import {type Run, withRun} from '../run.js'

/** The request that makes the project as it was first made, less the template's version. */
export function replayRequest(project: string, record: ProjectRecord, request: UpdateRequest): RunRequest {
  const {config, cwd, signal, offline, identity, commands, dryRun, check, templatesDir} = request
  const {source, subfolder, format} = record.template
  return {
    // Only the known ones: a record must not be able to grant consent, say.
    ...optionsToRecord(record.options),
    ...{config, cwd, signal, offline, identity, commands, templatesDir, template: source, subfolder, format},
    outputDir: record.options.init ? project : path.dirname(project),
    name: record.name,
    recordedSource: request.template === source ? undefined : source,
    recordedAnswers: record.answers,
    recordedIdentity: record.gitIdentity,
    clock: new Date(record.clock),
    seed: randomBytes(32).toString('hex'),
    dryRun: dryRun || check,
    workspace: false,
  }
}

export function isSameVersion(recorded: TemplateOrigin, found: Pick<Download, 'commit' | 'digest'>): boolean {
  // A host may zip the same commit into other bytes.
  return recorded.commit && found.commit
    ? recorded.commit === found.commit
    : !!recorded.digest && recorded.digest === found.digest
}

/** From the cache, else from the source by its commit or exact version. */
function recordedVersion(recorded: TemplateOrigin): Obtainer {
  return async (run, wanted) => {
    const ids = new Catalogue(run.installation.cacheDir)
      .all()
      .flatMap((kept) => (kept.spec === recorded.source ? [kept.download, ...kept.earlier] : []))
    for (const id of new Set(ids)) {
      const download = run.downloads.find(id)
      if (download && isSameVersion(recorded, download))
        return {typed: wanted, source: wanted, download, isReused: true}
    }
    const fetch = await obtain(run, {...wanted, ref: recorded.commit ?? recorded.ref})
    if (isSameVersion(recorded, fetch.download)) return {...fetch, isReused: true}
    throw sourceError({code: 'version-gone', message: `${recorded.source} no longer serves it.`, fix: ''})
  }
}

/** Renders in a run of its own that asks nothing and warns of nothing, and hands the plan to `work` while its files last. */
function withReplay<Result>(
  outer: Run,
  request: RunRequest,
  obtainer: Obtainer,
  work: (rendered: Rendered, run: Run) => Promise<Result>,
): Promise<Result> {
  return withRun(outer.installation, 'create', {...request, consent: outer.consent}, async (run) => {
    const {template} = await readTemplate(run, request, obtainer)
    return work({plan: await renderPlan(run, template, (await interview(run, template)).answers)}, run)
  })
}

/** The same rendering with other random values, if the run drew any. */
export async function redraw(run: Run, request: RunRequest, fetch: Fetch): Promise<Rendered['redrawn']> {
  if (!run.hasDrawnSeed) return undefined
  const again = {...request, seed: randomBytes(32).toString('hex'), frontend: undefined, recordedSource: undefined}
  return withReplay(run, again, reusing(fetch), ({plan}) => Promise.resolve(plan))
}

export interface BaseVersion {
  base?: Rendered
  isBaseProven: boolean
}

export interface BaseRequest {
  record: ProjectRecord
  /** From `replayRequest`. */
  replay: RunRequest
  /** What the new version came from. */
  fetch: Fetch
  secrets: Answers
}

/**
 * Renders the recorded version for `work`. A source that names no versions, such as a folder, is rendered as it is now
 * with the recorded answers: each file that still matches its hash is as good as the old one.
 */
export async function withBaseVersion<Result>(
  run: Run,
  {record, replay, fetch, secrets}: BaseRequest,
  work: (version: BaseVersion) => Promise<Result>,
): Promise<Result> {
  const {template: recorded} = record
  const isVersioned = recorded.commit !== undefined || recorded.digest !== undefined
  const isCurrent = isSameVersion(recorded, fetch.download)
  let baseFetch = fetch
  const isFetched = isVersioned && !isCurrent
  const obtainer: Obtainer = async (inner, wanted) =>
    (baseFetch = await (isFetched ? recordedVersion(recorded) : reusing(fetch))(inner, wanted))
  const request = {...replay, answers: secrets, recordedSource: isFetched ? replay.recordedSource : undefined}
  let hasBase = false
  try {
    return await withReplay(run, request, obtainer, async ({plan}, inner) => {
      const base = {plan, redrawn: await redraw(inner, request, baseFetch)}
      hasBase = true
      return work({base, isBaseProven: isVersioned})
    })
  } catch (error) {
    if (hasBase || !isX402Error(error) || error.exitCode === EXIT.cancelled || error.exitCode === EXIT.consent)
      throw error
    const report = isVersioned ? run.services.log.warn : run.services.log.info
    report(`The recorded version cannot be had, so files that you have edited are not merged. ${error.message}`)
    return work({isBaseProven: false})
  }
}
