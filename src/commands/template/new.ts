import {Args, Flags} from '@oclif/core'
import {showStarted} from '../../ui/shelved.js'
import {BaseCommand} from '../base.js'

export class TemplateNew extends BaseCommand {
  static override summary = 'Start a template, afresh or from a working project.'

  static override examples = ['x402 template:new my-template', 'x402 template:new my-template --from my-api']

  static override args = {
    name: Args.string({description: "The new template's folder.", required: true, ignoreStdin: true}),
  }

  static override flags = {
    from: Flags.string({summary: 'A project whose name becomes a variable.', helpValue: 'DIR'}),
    'project-name': Flags.string({
      summary: "That project's name, if not its folder's.",
      helpValue: 'NAME',
      dependsOn: ['from'],
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(TemplateNew)
    const request = {destination: args.name, from: flags.from, projectName: flags['project-name'], config: flags.config}
    const {newTemplate} = await import('../../pipeline/new-template.js')
    await this.perform((installation, session) => newTemplate(installation, {...request, ...session}), showStarted)
  }
}
