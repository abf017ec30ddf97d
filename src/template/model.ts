import type {Location, Problem} from '../system/errors.js'
import type {Plan, PlannedFile} from './plan.js'

export type Awaitable<T> = T | Promise<T>

export type Value = string | number | boolean | null | Value[] | {[key: string]: Value}

/** What the user said, by question name. */
export type Answers = Record<string, Value>

/** All that a template's files can refer to: answers, built-in variables and derived ones. */
export type Variables = Record<string, Value>

/** Something worked out from the answers so far. `source` is how the author wrote it, for `info` to show. */
export interface Expression<T> {
  source: string
  evaluate(answers: Answers): Awaitable<T>
}

export interface Choice {
  value: string | number
  label?: string
}

export const QUESTION_TYPES = [
  'string',
  'text',
  'editor',
  'secret',
  'boolean',
  'number',
  'enum',
  'multiselect',
  'date',
  'file',
  'json',
] as const

/** `text` and `editor` are strings of several lines, typed in place or in the user's editor. `json` is an object. */
export type QuestionType = (typeof QUESTION_TYPES)[number]

export interface Question {
  name: string
  type: QuestionType
  /** The words shown when asking; the name by default. */
  prompt?: string
  /** A default of null makes null a valid answer, whatever the type. */
  default?: Value
  /** A default that depends on earlier answers. It wins over `default`. */
  computedDefault?: Expression<Value>
  /** The question is asked only once this holds. */
  when?: Expression<boolean>
  /** If it never comes up, an answer given for it stays a variable just as it was given, neither checked nor converted. */
  keepsUnasked?: boolean
  choices?: Choice[]
  /** Choices that depend on earlier answers. They win over `choices`, which `info` still shows. */
  computedChoices?: Expression<Choice[]>
  pattern?: string
  /** Says in words what `pattern` wants: "an address: 0x and 40 hex digits". */
  patternHint?: string
  /** Bounds of a number, or of how many choices a multiselect takes. */
  min?: number
  max?: number
  integer?: boolean
  /** A rule beyond those above. Returns what it expected, worded to follow "must be", or undefined to accept. */
  rule?(value: Value): string | undefined
  /** Where it is declared. A function, since lines are only worked out for a message. */
  locate?(): Location
}

export interface Metadata {
  name: string
  description?: string
  version?: string
  authors?: string[]
  repository?: string
  tags?: string[]
  language?: string
}

/** A program to run in the new project. No shell reads it, so an answer in it stays one argument. */
export interface Invocation {
  argv: string[]
  env?: Record<string, string>
  /** Relative to the project. */
  cwd?: string
  /** Shown instead of `argv` where that says little, as for a script in a temporary file. */
  label?: string
  /** A failure costs a warning, not the project. */
  mayFail?: boolean
  /** It is ended, and has failed, after this long. */
  seconds?: number
  /** Any output on stderr is a failure. */
  failsOnStderr?: boolean
}

export interface TestStep extends Invocation {
  name: string
  /** For a teardown step: leave it out after a failure. */
  onlyAfterSuccess?: boolean
  at?: Location
}

/** What a template tells `x402 test`. A step that evaluates to undefined does not apply. */
export interface TemplateTests {
  /** For every case. */
  answers?: Answers
  cases?: {name: string; answers: Answers}[]
  /** Whether a file of the project need not parse as what its ending says. */
  isExempt?(path: string): boolean
  setup?: Expression<TestStep | undefined>[]
  steps?: Expression<TestStep | undefined>[]
  teardown?: Expression<TestStep | undefined>[]
}

/** A file of the template. `path` is where it goes in the project, with its tags still unrendered. */
export interface TemplateFile extends PlannedFile {
  origin: string
  /** The length of `source` when it was listed, which saves asking again. */
  size?: number
  /** Copy the contents without rendering them. The path is rendered regardless. */
  verbatim?: boolean
}

/** Text in, text out. `origin` names the file in errors, which are X402Errors with a line. */
export interface Engine {
  render(text: string, variables: Variables, origin: string): Awaitable<string>
  /** Renders one file or folder name, where a format treats names apart. An empty result leaves the entry out. */
  renderName?(name: string, variables: Variables, origin: string): Awaitable<string>
}

/** A format's own steps around the stages. They work on answers and plans, never on the user's folders. */
export interface Scripts {
  /** Takes the answers given in advance and returns those to start the questions with. */
  beforeQuestions?(answers: Answers): Awaitable<Answers>
  afterRender?(plan: Plan, variables: Variables): Awaitable<Plan>
  /** Whether a script may come to ask a question of this name, so that an answer given for it draws no warning. */
  mayAsk?(name: string): boolean
}

/** Answers that the user keeps for all templates of a format, in the files of its own tool. */
export interface StandingAnswers {
  values: Record<string, unknown>
  /** Follows "given": "in values.toml". */
  origin: string
  /** They rank just below these. */
  below: 'environment' | 'config'
}

/** Files that are added to a project of any format. Each field is the flag of the same name. */
export interface Extras {
  license?: string
  ci?: string
  gitignore?: string
  /** Who holds the licence's copyright. */
  author?: string
}

/** A template of any format. One is read for each run, so it may keep state between the stages. */
export interface Template {
  format: string
  /** The absolute path of its folder; locations are relative to it. */
  root: string
  metadata: Metadata
  /**
   * Asked in order, and gone through again while that brings new answers, so a `when` may wait on a later question.
   * A name may recur under different conditions: the first that applies is asked.
   */
  questions: Question[]
  /** The question that the project's name answers. A template with a `folder` may have none. */
  nameQuestion?: string
  /** The project's folder, where the template names it; the project's name by default. */
  folder?: Expression<string>
  /** Markdown to show a person before the first question. */
  introduction?: string
  /** Variables that are no questions but that `--define` may override. */
  builtIns?: string[]
  standingAnswers?: StandingAnswers[]
  /** The template wants to be written into the output folder itself, as with `--init`. */
  inPlace?: boolean
  /** False if the template wants no git repository started. */
  git?: boolean
  /** What the template asks for where no flag says otherwise. */
  extras?: Extras
  /** The answers themselves by default. */
  variables?(answers: Answers): Awaitable<Variables>
  /** The files that belong in this project; all of `root` by default. */
  files?(variables: Variables): Awaitable<TemplateFile[]>
  /** What a copy of the template itself consists of; all of `root` by default. */
  ownFiles?(): PlannedFile[]
  /** Liquid, as in the x402 format, by default. */
  engine?: Engine
  scripts?: Scripts
  /** Run after the files are written, on consent. One that evaluates to undefined does not apply. */
  commands?: Expression<Invocation | undefined>[]
  /** Lines to show at the end. One that evaluates to undefined does not apply. */
  nextSteps?: Expression<string | undefined>[]
  tests?: TemplateTests
  /** What was wrong while reading it. An error here stops `create` and `info`; a warning is shown. */
  problems?: Problem[]
  /** The slower checks that only `validate` wants: every file and path parsed, every glob tried. */
  inspect?(): Awaitable<Problem[]>
}
