import {EXIT} from '../system/errors.js'
import {showValidation} from '../ui/problems.js'
import {BaseCommand} from './base.js'
import {ownTemplateArgument, templateFlags, templateRequest} from './template-flags.js'

export class Validate extends BaseCommand {
  static override summary = 'Check a template and report every problem.'

  static override description = 'Runs no command and writes nothing. Exits with 3 if a problem is an error.'

  static override usage = 'validate [TEMPLATE] [FLAGS]'

  static override examples = ['x402 validate', 'x402 validate ./my-template --json']

  static override args = {template: ownTemplateArgument}

  static override flags = templateFlags

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Validate)
    const request = templateRequest(args.template, flags)
    const {validateTemplate} = await import('../pipeline/validate.js')
    const {valid} = await this.perform(
      (installation, session) => validateTemplate(installation, {...request, ...session}),
      showValidation,
    )
    if (!valid) process.exitCode = EXIT.template
  }
}
