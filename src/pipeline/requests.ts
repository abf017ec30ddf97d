import type {GitIdentity} from '../system/author.js'
import type {Answers, Awaitable, Extras, Value} from '../template/model.js'
import type {Consent} from './consent.js'
import type {Frontend} from './frontend.js'

/** Which template to read. Each field is the flag of the same name. */
export interface TemplateRequest {
  template?: string
  ref?: string
  subfolder?: string
  identity?: string
  format?: string
  offline?: boolean
  checksum?: string
  language?: string
  /** The folder of saved templates. */
  templatesDir?: string
  /** The config file to read instead of the user's own. */
  config?: string
  /** As with `--define`, but values may have their own types. */
  answers?: Record<string, unknown>
  /** What relative paths start from; the process's working folder by default. */
  cwd?: string
  signal?: AbortSignal
  frontend?: Frontend
}

/** How a program that uses the library takes part in the answers. */
export interface Callbacks {
  /** Gets all answers before rendering. It may change them in place or return others, which are checked again. */
  changeVariables?(variables: Answers): Awaitable<Answers | void>
  /** Gets the name of a variable that has neither an answer nor a default. Undefined leaves it missing. */
  supplyVariable?(name: string): Awaitable<Value | undefined>
}

export interface CreateRequest extends TemplateRequest, Extras, Callbacks {
  name?: string
  outputDir?: string
  init?: boolean
  overwrite?: boolean
  valuesFile?: string
  /** What to do with the template's commands. Left out, the frontend is asked, or the run fails with exit code 6. */
  commands?: 'allow' | 'skip'
  dryRun?: boolean
  /** False for no `git init` and `git add`. */
  git?: boolean
  /** False to leave a Cargo workspace around the project alone. */
  workspace?: boolean
  /** Run rustfmt on the new Rust files. */
  fmt?: boolean
  /** False for no `.x402.json`. */
  record?: boolean
  author?: string
  crateType?: 'lib' | 'bin'
  clock?: Date
}

export interface ListRequest extends Pick<TemplateRequest, 'offline' | 'config' | 'cwd' | 'signal' | 'frontend'> {
  /** Words that must all occur. */
  query?: string
  /** Tags that must all be there. */
  tags?: string[]
  language?: string
  topic?: string
  /** Ask again even if the lists are fresh. */
  refresh?: boolean
  /** Only templates that have been downloaded. */
  cached?: boolean
  templatesDir?: string
}

type Answering = Pick<CreateRequest, 'valuesFile' | 'commands'>

export interface UpdateRequest extends Omit<TemplateRequest, 'format' | 'language'>, Answering {
  /** The project's folder; `cwd` by default. */
  path?: string
  dryRun?: boolean
  /** Only find out whether the template has moved. */
  check?: boolean
  /** Go on despite uncommitted changes. */
  force?: boolean
  /** Bring back the template's files that the user deleted. */
  restore?: boolean
}

export interface TestRequest extends TemplateRequest, Answering {
  /** Every combination, not a pairwise set. */
  all?: boolean
  /** The names of the only cases to run. */
  cases?: string[]
  jobs?: number
  keep?: boolean
  /** The file for a JUnit report. */
  junit?: string
}

/** What one run hands to another that it starts. */
interface Inherited {
  seed?: string
  consent?: Consent
  /** The template as a record names it, unless the user has named it too. */
  recordedSource?: string
  recordedIdentity?: GitIdentity
  recordedAnswers?: Record<string, unknown>
}

/** All that any flow may be asked. */
export type RunRequest = CreateRequest & ListRequest & Inherited
