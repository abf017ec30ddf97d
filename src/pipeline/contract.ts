import type {GitIdentity} from '../system/author.js'
import type {Cache, TemplateEntry} from '../system/cache/types.js'
import type {UserConfig} from '../system/config.js'
import type {ErrorFacts, X402Error} from '../system/errors.js'
import type {HttpClient} from '../system/http/types.js'
import type {Limits} from '../system/limits.js'
import type {Answers, Awaitable, Extras, Invocation, Metadata, Question, Template, Value} from '../template/model.js'
import type {Plan} from '../template/plan.js'

/** What the user is looking for. A plugin may ignore it: the entries are filtered afterwards. */
export interface DiscoverInput {
  query: string
  tags: string[]
  /** The topic to search hosts for: `x402-template`, unless `--topic` names another. */
  topic: string
}

export interface ResolveInput {
  spec: string
  ref?: string
  subfolder?: string
}

interface SourceBase {
  /** The branch, tag or version, which is recorded. The one asked for by default. */
  ref?: string
  /** Where the template lies within the source. The one asked for by default; `''` says it is already dealt with. */
  subfolder?: string
  /** How a later run should name this source, if not as it was typed. It is recorded, so it holds no credential. */
  spec?: string
  /** The source chose `ref` itself, as the newest version say, so `update` should not stay on it. */
  floating?: boolean
  /** The short name under which a cached copy can be used later. By default, the last part of `spec`. */
  name?: string
}

export interface FolderSource extends SourceBase {
  kind: 'folder'
  path: string
}

export interface GitLogin {
  username: string
  password: string
}

export interface GitSource extends SourceBase {
  kind: 'git'
  url: string
  /** Offered to the URL's own origin only, over HTTPS, and stored nowhere. */
  login?: GitLogin
}

export interface ArchiveSource extends SourceBase {
  kind: 'archive'
  url: string
  /** Sent to the URL's own origin only. */
  headers?: Record<string, string>
  /** What the archive must hash to: `sha256:HEX`, or Subresource Integrity such as npm's `sha512-BASE64`. */
  checksum?: string
  /** The commit that the archive is of. With it or a checksum, a cached copy needs no request. */
  commit?: string
  /** The plugin that hands it on sees to the download's `submodules`, so they are not warned of. */
  handlesSubmodules?: boolean
}

/** Another name for a template: `spec` is resolved afresh, by all plugins. */
export interface AliasSource extends SourceBase {
  kind: 'alias'
  spec: string
  /** Take the copy in the cache if there is one, without asking the source. */
  cached?: boolean
  /** Answers that come with the name. They rank as a favourite's do. */
  values?: Record<string, unknown>
}

/** A kind that a plugin both resolves and downloads. */
export interface CustomSource extends SourceBase {
  kind: string
  [key: string]: unknown
}

export type Source = FolderSource | GitSource | ArchiveSource | AliasSource | CustomSource

export interface Download {
  /** A folder on this machine. Nothing writes to it. */
  path: string
  commit?: string
  /** `sha256:HEX` of an archive. */
  digest?: string
  /** Folders that an archive leaves empty and git would fill. */
  submodules?: string[]
  /** The file in `path` that was given as the template, such as `python.sane`. */
  manifest?: string
}

export interface ValidateInput extends Download {
  /** The whole download, of which `path` may be a subfolder. */
  root: string
}

export interface AnswersInput {
  template: Template
  answers: Answers
}

export interface PostInput {
  /** The project's absolute path. */
  path: string
  answers: Answers
  /** What was written, relative to `path`. */
  files: string[]
  template: Template
  /** Whether this run made the folder, so that all in it is ours. */
  isNewFolder: boolean
  /** The project was there before, and `files` are those that `update` changed. */
  isUpdate?: boolean
  /** The template's commands to which the user agreed. */
  commands: Invocation[]
  /** Has `undo` called if the project is taken back, for a change outside its folder. */
  onRollback(undo: () => void): void
}

export interface Stages {
  discover: {input: DiscoverInput; result: TemplateEntry[]}
  resolve: {input: ResolveInput; result: Source}
  download: {input: Source; result: Download}
  validate: {input: ValidateInput; result: Template}
  prompt: {input: AnswersInput; result: Answers}
  render: {input: AnswersInput; result: Plan}
  post: {input: PostInput; result: void}
}

export type Stage = keyof Stages

/** What the user asked of this run. */
export interface RunOptions extends Extras {
  /** The command being served. Only `create` has a project to make. */
  purpose: 'create' | 'validate' | 'info' | 'list'
  cwd: string
  /** The absolute parent folder of the project or, with `init`, the project's own. */
  outputDir: string
  init: boolean
  name?: string
  /** The template as the user named it, without any login, and the ref that was asked for. */
  spec?: string
  ref?: string
  /** `spec` comes from a project's `.x402.json`, so whoever could edit the project chose it, and not the user. */
  isRecorded: boolean
  format?: string
  /** Tells templates of one name apart. */
  language?: string
  author?: string
  crateType?: 'lib' | 'bin'
  /** The absolute path of an SSH private key. */
  identity?: string
  offline: boolean
  /** `sha256:HEX`, which the source's archive must hash to. */
  checksum?: string
  /** False with `--no-git`. */
  git: boolean
  /** False with `--no-workspace`. */
  workspace: boolean
  /** True with `--fmt`. */
  fmt: boolean
  /** Whether there is a person to ask. */
  interactive: boolean
  /** Who git takes the user for; in an update, whom the project's files were made for. */
  gitIdentity(): GitIdentity
  /** The one moment that all dates in the project come from. */
  clock: Date
  /** What all random values in the project come from. It is secret, and never stored. */
  seed: string
}

export interface Logger {
  /** Shown at the end, and listed under `warnings` in JSON. */
  warn(message: string): void
  /** Shown on stderr at once, except with `--json`. */
  notice(message: string): void
  /** Shown on stderr with `-v`. */
  info(message: string): void
  /** Shown on stderr with `-vv`. */
  debug(message: string): void
}

/** What a run lends to every handler. */
export interface Services {
  /** The version of x402. */
  version: string
  options: Readonly<RunOptions>
  config: Readonly<UserConfig>
  limits: Readonly<Limits>
  log: Logger
  cache: Cache
  http: HttpClient
  /** Aborted on Ctrl+C. */
  signal: AbortSignal
  /** Runs slow work under a line of progress, to which `report` adds a detail such as "3 of 9 MB". */
  step<Result>(title: string, work: (report: (detail: string) => void) => Promise<Result>): Promise<Result>
  /** The answer given in advance under the question's name, else the user's, else the default. Always checked. */
  ask(question: Question): Promise<Value>
  /**
   * Asks for consent to something that a script is about to do, given as a command or in words. False, with a warning,
   * means leave it out. Where nobody has said and nobody can be asked, it throws. `Template.commands` need no call.
   */
  consent(actions: readonly (Invocation | string)[]): Promise<boolean>
  /** The metadata of the template in a folder on this machine, whatever its format. */
  describe(folder: string): Promise<Metadata>
  /** A new empty folder, removed when the run ends. */
  temporaryFolder(): string
}

export interface Context<S extends Stage = Stage> extends Services {
  /** Runs the plugins after this one, on the same input unless another is given. */
  next(input?: Stages[S]['input']): Promise<Stages[S]['result']>
  /** An error to throw for a failure that the user can mend. It gets this stage's exit code. */
  error(facts: ErrorFacts): X402Error
}

/** Returns the stage's result, or undefined to pass to the next plugin. */
export type Handler<S extends Stage> = (
  input: Stages[S]['input'],
  context: Context<S>,
) => Awaitable<Stages[S]['result'] | undefined>

export type Plugin = {name: string} & {[S in Stage]?: Handler<S>}
