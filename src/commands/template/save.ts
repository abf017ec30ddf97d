import {Args, Flags} from '@oclif/core'
import {showSaved} from '../../ui/shelved.js'
import {BaseCommand} from '../base.js'
import {templateArgument, templateFlags, templateRequest} from '../template-flags.js'

export class TemplateSave extends BaseCommand {
  static override summary = 'Keep a copy of a template under a name.'

  static override usage = 'template:save TEMPLATE [NAME] [FLAGS]'

  static override examples = ['x402 template:save ./my-template house-style']

  static override args = {
    template: templateArgument,
    name: Args.string({description: "What to call it; its folder's name by default.", ignoreStdin: true}),
  }

  static override flags = {...templateFlags, overwrite: Flags.boolean({summary: 'Replace a template of that name.'})}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(TemplateSave)
    const request = {...templateRequest(args.template, flags), destination: args.name, overwrite: flags.overwrite}
    const {saveTemplate} = await import('../../pipeline/shelve.js')
    await this.perform((installation, session) => saveTemplate(installation, {...request, ...session}), showSaved)
  }
}
