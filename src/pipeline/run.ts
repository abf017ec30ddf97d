import path from 'node:path'
import type {TargetOptions} from '../project/writer.js'
import {findGitIdentity, type GitIdentity} from '../system/author.js'
import {Catalogue} from '../system/cache/catalogue.js'
import {DownloadStore} from '../system/cache/downloads.js'
import {createListings, type ListingPolicy} from '../system/cache/listings.js'
import {loadConfig} from '../system/config.js'
import {cancelled, isX402Error, usageError} from '../system/errors.js'
import {createHttpClient} from '../system/http/client.js'
import {expandHome} from '../system/paths.js'
import {Scratch} from '../system/scratch.js'
import {checkAnswer} from '../template/answers.js'
import type {Answers, Question, Value} from '../template/model.js'
import {answerTable, badAnswer, completeAnswers} from '../template/questionnaire.js'
import {withSuppliedDefault} from './callbacks.js'
import {Consent} from './consent.js'
import type {Logger, RunOptions, Services} from './contract.js'
import {describeFolder} from './describe.js'
import {Driver} from './driver.js'
import type {Frontend} from './frontend.js'
import {answersFrom, answersFromFile, GivenAnswers} from './given-answers.js'
import type {Installation} from './installation.js'
import type {Callbacks, RunRequest} from './requests.js'
import {runOptions} from './run-options.js'
import {Secrets} from './secrets.js'

/** One use of the pipeline, with all that its stages share. */
export interface Run {
  installation: Installation
  frontend: Frontend
  driver: Driver
  services: Services
  downloads: DownloadStore
  listings: ListingPolicy
  /** Whether an old list has stood in for one that could not be fetched. */
  isStale: boolean
  /** Whether the project may hold random values. */
  hasDrawnSeed: boolean
  /** Set once a template has asked for it. */
  gitIdentity?: GitIdentity
  given: GivenAnswers
  callbacks: Callbacks
  /** What plugins asked on their own, such as which sub-template, in a form fit to record. */
  sideAnswers: Answers
  consent: Consent
  secrets: Secrets
  warnings: string[]
}

function createLogger(frontend: Frontend, secrets: Secrets, warnings: string[]): Logger {
  return {
    warn(message) {
      const shown = secrets.redact(String(message))
      if (warnings.includes(shown)) return
      warnings.push(shown)
      frontend.log?.('warn', shown)
    },
    notice: (message) => frontend.log?.('notice', secrets.redact(String(message))),
    info: (message) => frontend.log?.('info', secrets.redact(String(message))),
    debug: (message) => frontend.log?.('debug', secrets.redact(String(message))),
  }
}

async function answerOne(run: Run, question: Question): Promise<Value> {
  const {limits} = run.services
  const given = run.given.all([question.name]).get(question.name)
  if (given) {
    const verdict = checkAnswer(question, given.value, limits)
    if ('value' in verdict) return verdict.value
    throw usageError({...badAnswer(question, given.value, verdict, given.origin), ...given.locate?.()})
  }
  if (run.frontend.ask) {
    // A default may be made from a secret. It is shown masked, and taking it as shown gives the real one.
    const real = question.default
    const shown = question.type === 'string' && typeof real === 'string' ? run.secrets.redact(real) : real
    return run.frontend.ask({...question, default: shown}, (raw) =>
      checkAnswer(question, raw === shown ? real : raw, limits),
    )
  }
  return (
    (await completeAnswers({}, {questions: [withSuppliedDefault(question, run.callbacks)], limits}))[question.name] ??
    null
  )
}

async function ask(run: Run, question: Question): Promise<Value> {
  const value = await answerOne(run, question)
  if (question.type === 'secret') run.secrets.add(value)
  else run.sideAnswers[question.name] = value
  return value
}

function redactError(error: unknown, {redact}: Secrets): unknown {
  // What needs consent has been redacted by its own rule.
  if (!isX402Error(error) || error.code === 'consent-required') return error
  for (const told of [error, ...(error.problems ?? [])]) {
    Object.assign(told, {message: redact(told.message), fix: redact(told.fix)})
  }
  return Object.assign(error, {sourceLine: error.sourceLine && redact(error.sourceLine)})
}

export function rescueDirOf({dataDir}: Installation): string {
  return path.join(dataDir, 'rescued')
}

export function targetOptionsOf(
  {installation, services: {signal, log, step}}: Run,
  {inPlace = false, overwrite = false, dryRun = false},
): TargetOptions {
  return {inPlace, overwrite, dryRun, signal, rescueDir: rescueDirOf(installation), warn: log.warn, step}
}

/** Sets a run up, and clears its scratch folders away however `work` ends. */
export async function withRun<Result>(
  installation: Installation,
  purpose: RunOptions['purpose'],
  request: RunRequest,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  const {frontend = {}, signal = new AbortController().signal} = request
  const gitIdentity = (): GitIdentity =>
    (run.gitIdentity ??= {...findGitIdentity(options.cwd), ...request.recordedIdentity})
  const options = runOptions(purpose, request, () => (run.hasDrawnSeed = true), gitIdentity)
  const config = await loadConfig(installation.configDir, request.config)
  if (request.templatesDir) config.templatesDir = path.resolve(options.cwd, expandHome(request.templatesDir))
  const given = new GivenAnswers(
    [
      ...answersFrom(request.answers, 'with --define'),
      ...(request.valuesFile === undefined
        ? []
        : await answersFromFile(request.valuesFile, options.cwd, config.limits)),
      ...answersFrom(request.recordedAnswers, 'in the record').map((answer) => ({...answer, isRecorded: true})),
    ],
    process.env,
    answersFrom(config.values, `in ${config.file}`, true),
  )
  const [secrets, warnings, scratch] = [new Secrets(), [] as string[], new Scratch()]
  const log = createLogger(frontend, secrets, warnings)
  const temporaryFolder = (): string => scratch.make()
  const isLookOnly = purpose !== 'create' || request.dryRun === true
  const consent = request.consent ?? new Consent({decision: request.commands, isLookOnly, frontend, log, secrets})
  const {cacheDir, version} = installation
  const downloads = new DownloadStore({cacheDir, warn: log.warn, temporaryFolder})
  const listings: ListingPolicy = {
    cacheDir,
    ttlSeconds: config.cacheTtlSeconds,
    refresh: request.refresh ?? false,
    network: options.offline ? 'forbidden' : 'allowed',
    onStale(warning) {
      run.isStale = true
      log.warn(warning)
    },
  }
  const step: Services['step'] = (title, slowWork) =>
    frontend.step ? frontend.step(secrets.redact(title), slowWork) : slowWork(() => {})
  const services: Services = {
    version,
    options,
    config,
    limits: config.limits,
    log,
    cache: {
      listing: createListings(listings),
      download: (key, fill) => downloads.fetch(key, fill),
      kept: (source, willDo) => downloads.kept(source, willDo),
      fetched: () => new Catalogue(cacheDir).all(),
    },
    http: createHttpClient({
      version,
      offline: options.offline,
      limits: config.limits,
      signal,
      log,
      step,
      temporaryFolder,
    }),
    signal,
    step,
    ask: (question) => ask(run, question),
    consent: (actions) => consent.obtain(actions),
    describe: (folder) => describeFolder(run, folder),
    temporaryFolder,
  }
  const driver = new Driver(await installation.loadPlugins(config.limits.plugin_seconds, signal), services)
  const run: Run = {
    installation,
    frontend,
    driver,
    services,
    downloads,
    listings,
    isStale: false,
    hasDrawnSeed: false,
    given,
    callbacks: request,
    sideAnswers: answerTable(),
    consent,
    secrets,
    warnings,
  }
  try {
    return await work(run)
  } catch (error) {
    throw signal.aborted ? cancelled() : redactError(error, secrets)
  } finally {
    downloads.release()
    scratch.clear()
  }
}
