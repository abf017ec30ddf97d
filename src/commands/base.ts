import {Command, Flags, type Interfaces} from '@oclif/core'
import {verbosityOf} from '../cli/arguments.js'
import {listenForInterrupts} from '../cli/interrupts.js'
import type {Frontend} from '../pipeline/frontend.js'
import {type Installation, installationOf} from '../pipeline/installation.js'
import {printJson} from '../ui/output.js'
import {createTerminal} from '../ui/terminal.js'

export interface Session {
  frontend: Frontend
  signal: AbortSignal
}

export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true

  static override baseFlags = {
    verbose: Flags.boolean({char: 'v', summary: 'Log to stderr; repeat for more.', helpGroup: 'GLOBAL'}),
    config: Flags.string({
      summary: 'Read this config file instead of your own.',
      helpValue: 'FILE',
      helpGroup: 'GLOBAL',
    }),
  } satisfies Interfaces.FlagInput

  /** Makes the command's one call, with a terminal and Ctrl+C wired to it, and shows the result or prints it as JSON. */
  protected async perform<Result>(
    call: (installation: Installation, session: Session) => Promise<Result> | Result,
    show: (result: Result) => void,
    {yes = false} = {},
  ): Promise<Result> {
    const json = this.jsonEnabled()
    const {signal, stopListening} = listenForInterrupts()
    const terminal = createTerminal({json, yes, signal, verbosity: verbosityOf(this.argv)})
    let result: Result
    try {
      result = await call(installationOf(this.config), {frontend: terminal, signal})
    } catch (error) {
      terminal.showWarnings()
      throw error
    } finally {
      stopListening()
    }
    if (json) printJson(result)
    else {
      terminal.showWarnings()
      show(result)
    }
    return result
  }

  /** oclif's own handler would print its own JSON and exit with 1; every error goes to the one in cli/main.ts. */
  protected override catch(error: Error): Promise<never> {
    return Promise.reject(error)
  }
}
