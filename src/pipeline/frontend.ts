import type {TemplateEntry} from '../system/cache/types.js'
import type {Question, Value} from '../template/model.js'
import type {Verdict} from '../template/answers.js'

export type LogLevel = 'warn' | 'notice' | 'info' | 'debug'

/** How a run reaches a person. The command line supplies a terminal; a library caller may supply any part, or none. */
export interface Frontend {
  /** Asks until `check` accepts. Without it, defaults are taken. */
  ask?(question: Question, check: (raw: unknown) => Verdict): Promise<Value>
  /** Shows the template's commands and asks whether to run them. Without it, consent has to be given in advance. */
  consent?(commands: string[]): Promise<boolean>
  /** Offers a menu when no template is named, and resolves to a `spec` or to whatever else was typed. */
  choose?(templates: TemplateEntry[]): Promise<string>
  /** Shows a template's own Markdown before its questions. */
  introduce?(markdown: string): void
  step?<Result>(title: string, work: (report: (detail: string) => void) => Promise<Result>): Promise<Result>
  log?(level: LogLevel, message: string): void
}
