import {Args, Flags} from '@oclif/core'
import type {UpdateRequest} from '../pipeline/requests.js'
import {EXIT} from '../system/errors.js'
import {showChecked, showUpdated} from '../ui/updated.js'
import {BaseCommand} from './base.js'
import {answerFlags, commandDecision, consentFlags, templateFlags, templateRequest} from './template-flags.js'

const {ref, identity, checksum, offline, define, subfolder} = templateFlags

export class Update extends BaseCommand {
  static override summary = "Merge the template's newer version into a project."

  static override description = 'Keeps your edits. Exits with 5 if there are conflicts to resolve.'

  static override usage = 'update [DIR] [FLAGS]'

  static override examples = ['x402 update', 'x402 update --define docker=true --dry-run', 'x402 update my-api --check']

  static override args = {
    dir: Args.string({description: 'The project; the current folder by default.', ignoreStdin: true}),
  }

  static override flags = {
    ...{ref, identity, checksum, offline, define, subfolder},
    ...answerFlags,
    ...consentFlags,
    template: Flags.string({
      char: 't',
      summary: 'Where the template is now, if it has moved house.',
      helpValue: 'TEMPLATE',
      helpGroup: 'TEMPLATE',
    }),
    'dry-run': Flags.boolean({summary: 'Show the diff; write and run nothing.'}),
    check: Flags.boolean({summary: 'Only say whether the template has moved; exit with 1 if so.'}),
    force: Flags.boolean({char: 'f', summary: 'Update despite uncommitted changes.'}),
    restore: Flags.boolean({summary: "Bring back the template's files that you deleted."}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Update)
    const {check, force, restore} = flags
    const request: UpdateRequest = {
      ...templateRequest(undefined, flags),
      ...{path: args.dir, check, force, restore},
      valuesFile: flags['values-file'],
      commands: commandDecision(flags),
      dryRun: flags['dry-run'],
    }
    const {updateProject} = await import('../pipeline/update/index.js')
    const {moved, conflicts} = await this.perform(
      (installation, session) => updateProject(installation, {...request, ...session}),
      check ? showChecked : showUpdated,
      flags,
    )
    if (check && moved) process.exitCode = EXIT.failure
    if (conflicts.length > 0) process.exitCode = EXIT.target
  }
}
