import {Args, Flags} from '@oclif/core'
import {showCopied} from '../../ui/shelved.js'
import {BaseCommand} from '../base.js'
import {templateArgument, templateFlags, templateRequest} from '../template-flags.js'

export class TemplateCopy extends BaseCommand {
  static override summary = 'Copy a template unrendered, to adapt it.'

  static override usage = 'template:copy TEMPLATE [DIR] [FLAGS]'

  static override examples = ['x402 template:copy hono-api my-template']

  static override args = {
    template: templateArgument,
    dir: Args.string({description: "The new folder; the template's name by default.", ignoreStdin: true}),
  }

  static override flags = {...templateFlags, overwrite: Flags.boolean({summary: 'Replace files that exist.'})}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(TemplateCopy)
    const request = {...templateRequest(args.template, flags), destination: args.dir, overwrite: flags.overwrite}
    const {copyTemplate} = await import('../../pipeline/shelve.js')
    await this.perform((installation, session) => copyTemplate(installation, {...request, ...session}), showCopied)
  }
}
