import {EXIT, X402Error} from '../system/errors.js'
import {describeInvocation, oneLine} from '../template/invocation.js'
import type {Invocation} from '../template/model.js'
import type {Logger} from './contract.js'
import type {Frontend} from './frontend.js'
import type {CreateRequest} from './requests.js'
import type {Secrets} from './secrets.js'

export interface ConsentOptions {
  decision: CreateRequest['commands']
  /** Nothing may run: in a dry run, and wherever a template is only being read. */
  isLookOnly: boolean
  frontend: Frontend
  log: Logger
  secrets: Secrets
}

function consentRequired(lines: string[]): X402Error {
  return new X402Error(EXIT.consent, {
    code: 'consent-required',
    message: `The template wants to do this, with your rights:\n${lines.map((line) => `  ${line}`).join('\n')}`,
    fix: 'Add --allow-commands to let it, or --skip-commands to leave that out.',
  })
}

/** What the user has agreed to in this run, so that nothing is asked twice. */
export class Consent {
  private readonly decided = new Map<string, boolean>()

  constructor(private readonly options: ConsentOptions) {}

  describe(action: Invocation | string): string {
    const redact = this.options.secrets.redactUsersOwn
    if (typeof action === 'string') return oneLine(redact(action))
    const {argv, env = {}, label} = action
    const hidden = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, redact(value)]))
    return describeInvocation({...action, argv: argv.map(redact), env: hidden, label: label && redact(label)})
  }

  /** Whether all of `actions` may happen. Throws where nobody has said and nobody can be asked. */
  async obtain(actions: readonly (Invocation | string)[]): Promise<boolean> {
    const lines = actions.map((action) => this.describe(action))
    const open = lines.filter((line) => !this.decided.has(line))
    if (open.length > 0) {
      const isAllowed = await this.decide(open)
      for (const line of open) this.decided.set(line, isAllowed)
    }
    const isAllowed = lines.every((line) => this.decided.get(line))
    if (!isAllowed) for (const line of lines) this.options.log.warn(`Skipped the template's command: ${line}`)
    return isAllowed
  }

  private async decide(lines: string[]): Promise<boolean> {
    const {decision, isLookOnly, frontend} = this.options
    if (isLookOnly || decision !== undefined) return !isLookOnly && decision === 'allow'
    if (!frontend.consent) throw consentRequired(lines)
    return frontend.consent(lines)
  }
}
