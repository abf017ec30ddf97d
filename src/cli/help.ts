import {type Command, Help} from '@oclif/core'

const FIRST_STEPS = ['x402 list', 'x402 create hono-api my-api', 'x402 create --help']

/** For the commands of oclif's plugins that come with none, or with ones that do not fit. */
const EXAMPLES: Record<string, string[]> = {
  'autocomplete:create': ['x402 autocomplete:create'],
  'autocomplete:script': ['x402 autocomplete:script bash'],
  help: ['x402 help create', 'x402 help --nested-commands'],
  'plugins:install': ['x402 plugins:install x402-plugin-acme', 'x402 plugins:install ./my-plugin'],
  'plugins:reset': ['x402 plugins:reset', 'x402 plugins:reset --reinstall'],
  'plugins:update': ['x402 plugins:update'],
}

/** oclif's help, with examples on every page. */
export class HelpWithExamples extends Help {
  protected override async showRootHelp(): Promise<void> {
    await super.showRootHelp()
    this.log(this.section('EXAMPLES', FIRST_STEPS.map((example) => `$ ${example}`).join('\n')))
  }

  protected override formatCommand(command: Command.Loadable): string {
    return super.formatCommand({...command, examples: EXAMPLES[command.id] ?? command.examples})
  }
}
