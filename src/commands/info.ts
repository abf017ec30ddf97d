import {showInfo} from '../ui/info.js'
import {BaseCommand} from './base.js'
import {templateArgument, templateFlags, templateRequest} from './template-flags.js'

export class Info extends BaseCommand {
  static override summary = "Show a template's questions and commands."

  static override usage = 'info TEMPLATE [FLAGS]'

  static override examples = ['x402 info hono-api', 'x402 info ./my-template --json']

  static override args = {template: templateArgument}

  static override flags = templateFlags

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Info)
    const request = templateRequest(args.template, flags)
    const {describeTemplate} = await import('../pipeline/info.js')
    await this.perform((installation, session) => describeTemplate(installation, {...request, ...session}), showInfo)
  }
}
