import type {Frontend, LogLevel} from '../pipeline/frontend.js'
import {withoutControlCodes} from '../system/text.js'
import {Output} from './output.js'
import type {Spinner} from './spinner.js'

export interface TerminalOptions {
  json: boolean
  /** Never ask. */
  yes: boolean
  verbosity: number
  signal: AbortSignal
}

export interface Terminal extends Frontend {
  /** Warnings wait for the end, where they are seen. */
  showWarnings(): void
}

const VERBOSITY_NEEDED = {notice: 0, info: 1, debug: 2}

export function createTerminal({json, yes, verbosity, signal}: TerminalOptions): Terminal {
  const out = new Output(process.stderr)
  const isTerminal = process.stderr.isTTY === true && process.env.TERM !== 'dumb'
  const canAsk = !json && !yes && process.stderr.isTTY === true && process.stdin.isTTY === true
  const animates = isTerminal && !json && verbosity === 0
  const warnings: string[] = []
  let spinner: Spinner | undefined

  const stopSpinner = async (succeeded: boolean): Promise<void> => {
    const running = spinner
    spinner = undefined
    await running?.stop(succeeded)
  }

  const terminal: Terminal = {
    async step(title, work) {
      const report = (detail: string): void => spinner?.retitle(withoutControlCodes(`${title}: ${detail}`))
      if (!animates) {
        if (!json || verbosity > 0) out.line(['dim', `${title}...`])
        return work(() => {})
      }
      if (spinner) return work(report)
      spinner = (await import('./spinner.js')).startSpinner(withoutControlCodes(title))
      let succeeded = false
      try {
        const result = await work(report)
        succeeded = true
        return result
      } finally {
        await stopSpinner(succeeded)
      }
    },
    log(level: LogLevel, message: string) {
      // A notice may announce a program, over whose output and questions a spinner would draw.
      if (level === 'notice') void stopSpinner(true)
      if (level === 'warn') warnings.push(message)
      else if (verbosity >= VERBOSITY_NEEDED[level] && (!json || verbosity > 0))
        out.line(level === 'notice' ? message : ['dim', message])
    },
    showWarnings() {
      for (const warning of warnings.splice(0)) out.prose(['yellow', 'Warning'], `: ${warning}`)
    },
  }
  if (!canAsk) return terminal

  let introduced: Promise<void> | undefined
  /** A spinner would draw over a prompt. */
  const prompts = async (): Promise<typeof import('./prompts.js')> => {
    await introduced
    await stopSpinner(true)
    return import('./prompts.js')
  }
  return {
    ...terminal,
    introduce(markdown) {
      introduced = import('./markdown.js').then(({showMarkdown}) => showMarkdown(out, markdown))
    },
    async choose(templates) {
      await prompts()
      terminal.showWarnings()
      return (await import('./menu.js')).chooseTemplate(templates, signal)
    },
    ask: async (question, check) => (await prompts()).askQuestion(question, check, signal),
    async consent(commands) {
      const {promptFor} = await prompts()
      out.line('The template wants to run these commands, with your rights:')
      for (const command of commands) out.line('  ', ['cyan', command])
      return (await promptFor({type: 'confirm', message: 'Run them?', default: false}, signal)) === true
    },
  }
}
