import {Args, Flags} from '@oclif/core'
import {usageError} from '../../system/errors.js'
import {BaseCommand} from '../base.js'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

export class SandboxPay extends BaseCommand {
  static override summary = "Pay for a request to a local server with the sandbox's fake money."

  static override description =
    'Finds the running sandbox, pays as its buyer, and shows the price, the answer, the receipt and both balances.'

  static override usage = 'sandbox:pay URL [FLAGS]'

  static override examples = [
    'x402 sandbox:pay http://localhost:4021/weather',
    `x402 sandbox:pay http://localhost:4021/summary --data '{"text": "Hello"}'`,
  ]

  static override args = {
    url: Args.string({description: 'A paid route on this machine.', required: true, ignoreStdin: true}),
  }

  static override flags = {
    method: Flags.string({char: 'X', summary: 'The method; GET, or POST with --data.', helpValue: 'NAME'}),
    data: Flags.string({char: 'd', summary: 'The body; sent as JSON if it is JSON, else as text.', helpValue: 'TEXT'}),
    port: Flags.integer({summary: 'Use the sandbox on this port.', helpValue: 'N', min: 1, max: 65_535}),
    wait: Flags.integer({
      summary: 'How long to wait for a sandbox or server that is starting.',
      helpValue: 'SECONDS',
      default: 5,
      min: 0,
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(SandboxPay)
    const method = flags.method?.toUpperCase()
    if (method !== undefined && !METHODS.includes(method)) {
      throw usageError({
        code: 'invalid-usage',
        message: `--method ${JSON.stringify(flags.method)} is not one that sandbox:pay sends.`,
        fix: `Give one of ${METHODS.join(', ')}.`,
      })
    }
    const request = {url: args.url, method, data: flags.data, port: flags.port, waitSeconds: flags.wait}
    const [{pay}, {showPaid}] = await Promise.all([import('../../sandbox/pay.js'), import('../../ui/sandbox.js')])
    await this.perform((_, {signal}) => pay({...request, dataDir: this.config.dataDir, signal}), showPaid)
  }
}
