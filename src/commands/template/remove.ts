import {Args} from '@oclif/core'
import {showRemoved} from '../../ui/shelved.js'
import {BaseCommand} from '../base.js'
import {templateFlags, templateRequest} from '../template-flags.js'

export class TemplateRemove extends BaseCommand {
  static override summary = 'Drop a saved or cached template.'

  static override examples = ['x402 template:remove house-style']

  static override args = {name: Args.string({description: 'Its name.', required: true, ignoreStdin: true})}

  static override flags = {'templates-dir': templateFlags['templates-dir']}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(TemplateRemove)
    const request = templateRequest(args.name, flags)
    const {removeTemplate} = await import('../../pipeline/shelve.js')
    await this.perform((installation, session) => removeTemplate(installation, {...request, ...session}), showRemoved)
  }
}
