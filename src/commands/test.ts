import {Flags} from '@oclif/core'
import type {TestRequest} from '../pipeline/requests.js'
import {EXIT} from '../system/errors.js'
import {showTested} from '../ui/tested.js'
import {BaseCommand} from './base.js'
import {
  answerFlags,
  commandDecision,
  consentFlags,
  ownTemplateArgument,
  templateFlags,
  templateRequest,
} from './template-flags.js'

export class Test extends BaseCommand {
  static override summary = 'Generate answer combinations of a template and check each.'

  static override description =
    "Tries the defaults, the template's named cases and a pairwise set. Exits with 1 if a case fails."

  static override usage = 'test [TEMPLATE] [FLAGS]'

  static override examples = [
    'x402 test',
    'x402 test hono-api --skip-commands --all',
    'x402 test --allow-commands --jobs 2 --junit report.xml',
  ]

  static override args = {template: ownTemplateArgument}

  static override flags = {
    ...templateFlags,
    ...answerFlags,
    ...consentFlags,
    all: Flags.boolean({summary: 'Try every combination.'}),
    case: Flags.string({
      summary: 'Run only this case; may be repeated.',
      helpValue: 'NAME',
      multiple: true,
      multipleNonGreedy: true,
    }),
    jobs: Flags.integer({char: 'j', summary: 'How many cases to run at once (default 1).', helpValue: 'N', min: 1}),
    keep: Flags.boolean({summary: 'Leave the generated projects in place.'}),
    junit: Flags.string({summary: 'Also write a JUnit report.', helpValue: 'FILE'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Test)
    const {all, jobs, keep, junit} = flags
    const request: TestRequest = {
      ...templateRequest(args.template, flags),
      ...{all, jobs, keep, junit, cases: flags.case},
      valuesFile: flags['values-file'],
      commands: commandDecision(flags),
    }
    const {testTemplate} = await import('../pipeline/test/index.js')
    const {passed} = await this.perform(
      (installation, session) => testTemplate(installation, {...request, ...session}),
      showTested,
      flags,
    )
    if (!passed) process.exitCode = EXIT.failure
  }
}
