import {Flags} from '@oclif/core'
import {ownArguments} from '../../cli/arguments.js'
import {listenForInterrupts} from '../../cli/interrupts.js'
import {usageError} from '../../system/errors.js'
import {printJson} from '../../ui/output.js'
import {BaseCommand} from '../base.js'

export class SandboxStart extends BaseCommand {
  static override summary = 'Run a server against an offline payment network with fake money.'

  static override description =
    'Serves a facilitator on 127.0.0.1 and funds a fresh buyer. COMMAND runs with FACILITATOR_URL, PAY_TO, NETWORK and BUYER_PRIVATE_KEY set, and the sandbox ends when it does. Without a command, it prints those values and waits.'

  static override usage = 'sandbox:start [FLAGS] [-- COMMAND...]'

  static override examples = ['x402 sandbox:start -- npm start', 'x402 sandbox:start --port 0 --funds 5']

  static override strict = false

  static override flags = {
    port: Flags.integer({
      summary: "The facilitator's port; 0 picks a free one.",
      helpValue: 'N',
      default: 4020,
      min: 0,
      max: 65_535,
    }),
    funds: Flags.string({summary: 'What the buyer starts with.', helpValue: 'DOLLARS', default: '1000'}),
  }

  async run(): Promise<void> {
    const own = ownArguments(this.argv)
    const command = this.argv.slice(own.length + 1)
    const {argv: strays, flags} = await this.parse(SandboxStart, own)
    if (strays.length > 0) {
      throw usageError({
        code: 'invalid-usage',
        message: `Unexpected argument ${JSON.stringify(strays[0])}.`,
        fix: `Put the command after two dashes: x402 sandbox:start -- ${strays.join(' ')}`,
      })
    }
    const funds = (await import('../../sandbox/network.js')).parseFunds(flags.funds)
    const [{runSandbox}, {showReady, showPayment}] = await Promise.all([
      import('../../sandbox/start.js'),
      import('../../ui/sandbox.js'),
    ])
    const json = this.jsonEnabled()
    const {signal, stopListening} = listenForInterrupts()
    let isReady = false
    try {
      process.exitCode = await runSandbox({
        port: flags.port,
        funds,
        command,
        dataDir: this.config.dataDir,
        keepStdoutFree: json,
        signal,
        onPayment: showPayment,
        onReady(facts) {
          isReady = true
          if (json) printJson(facts)
          else showReady(facts, funds, command)
        },
      })
    } catch (error) {
      if (!json || !isReady) throw error
      // The one JSON document is out already.
      const [{showError}, {explain}] = await Promise.all([
        import('../../ui/problems.js'),
        import('../../cli/explain.js'),
      ])
      const explained = explain(error)
      showError(explained, false)
      process.exitCode = explained.exitCode
    } finally {
      stopListening()
    }
  }
}
