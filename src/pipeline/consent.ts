import {EXIT, X402Error} from '../system/errors.js'
import {describeInvocation} from '../template/invocation.js'
import type {Invocation} from '../template/model.js'
import type {CreateRequest} from './requests.js'
import type {Run} from './run.js'

export function describeCommands(run: Run, commands: readonly Invocation[]): string[] {
  const {redact} = run.secrets
  return commands.map(({argv, env = {}, cwd}) =>
    describeInvocation({
      argv: argv.map(redact),
      env: Object.fromEntries(Object.entries(env).map(([name, value]) => [name, redact(value)])),
      cwd,
    }),
  )
}

/** The commands that may run: all of them or none. Throws where nobody has said and nobody can be asked. */
export async function obtainConsent(
  run: Run,
  commands: Invocation[],
  decision: CreateRequest['commands'],
): Promise<Invocation[]> {
  if (commands.length === 0 || decision === 'allow') return commands
  const lines = describeCommands(run, commands)
  if (decision === undefined) {
    if (!run.frontend.consent) {
      throw new X402Error(EXIT.consent, {
        code: 'consent-required',
        message: `The template wants to run commands, with your rights:\n${lines.map((line) => `  ${line}`).join('\n')}`,
        fix: 'Add --allow-commands to run them, or --skip-commands to leave them out.',
      })
    }
    if (await run.frontend.consent(lines)) return commands
  }
  for (const line of lines) run.services.log.warn(`Skipped the template's command: ${line}`)
  return []
}
