import {Args, Flags} from '@oclif/core'
import type {CreateRequest} from '../pipeline/requests.js'
import {wantsExtras} from '../plugins/extras/index.js'
import {showCreated} from '../ui/created.js'
import {BaseCommand} from './base.js'
import {
  answerFlags,
  commandDecision,
  consentFlags,
  eitherOf,
  templateArgument,
  templateFlags,
  templateRequest,
} from './template-flags.js'

export class Create extends BaseCommand {
  static override summary = 'Make a project from a template.'

  static override usage = 'create [TEMPLATE] [NAME] [FLAGS]'

  static override examples = [
    'x402 create hono-api my-api',
    'x402 create ./my-template my-app --define docker=true --yes',
    'x402 create https://github.com/rustwasm/wasm-pack-template my-lib --dry-run',
    'x402 create hono-api --init --json',
  ]

  static override args = {
    template: templateArgument,
    name: Args.string({description: "The project's name, and its folder's.", ignoreStdin: true}),
  }

  static override flags = {
    ...templateFlags,
    name: Flags.string({char: 'n', summary: 'The same as the argument.', helpValue: 'NAME'}),
    'output-dir': Flags.string({
      char: 'o',
      aliases: ['destination', 'root'],
      summary: 'The parent folder (default "."). Also --destination, --root.',
      helpValue: 'DIR',
    }),
    init: Flags.boolean({summary: 'Write into the output folder itself.'}),
    overwrite: Flags.boolean({summary: 'Replace files that exist.'}),
    ...answerFlags,
    ...consentFlags,
    'dry-run': Flags.boolean({summary: 'Show the files; write and run nothing.'}),
    'no-git': Flags.boolean({aliases: ['nogit'], summary: 'Skip git init and git add.'}),
    'no-record': Flags.boolean({summary: 'Write no .x402.json.'}),
    author: Flags.string({summary: "The author (default: git's user.name).", helpValue: 'NAME'}),
    license: Flags.string({summary: 'Add a LICENSE, by its SPDX id.', helpValue: 'ID'}),
    ci: Flags.string({summary: 'Add CI: github, travisci, circleci or appveyor.', helpValue: 'SERVICE'}),
    gitignore: Flags.string({summary: 'Add a .gitignore for a language.', helpValue: 'LANGUAGE'}),
    lib: Flags.boolean({summary: 'Set crate_type to "lib" (cargo-generate).', exclusive: ['bin']}),
    bin: Flags.boolean({summary: 'Set crate_type to "bin" (cargo-generate).'}),
    'no-workspace': Flags.boolean({summary: 'Join no Cargo workspace (cargo-generate).'}),
    fmt: Flags.boolean({summary: 'Run rustfmt on the new Rust files.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Create)
    // After --template, a lone argument can only be the name.
    const isShifted = flags.template !== undefined && args.name === undefined && flags.name === undefined
    const request: CreateRequest = {
      ...templateRequest(isShifted ? undefined : args.template, flags),
      name: eitherOf('name', isShifted ? args.template : args.name, flags.name),
      outputDir: flags['output-dir'],
      init: flags.init,
      overwrite: flags.overwrite,
      valuesFile: flags['values-file'],
      commands: commandDecision(flags),
      dryRun: flags['dry-run'],
      git: !flags['no-git'],
      workspace: !flags['no-workspace'],
      fmt: flags.fmt,
      record: !flags['no-record'],
      author: flags.author,
      license: flags.license,
      ci: flags.ci,
      gitignore: flags.gitignore,
      crateType: flags.lib ? 'lib' : flags.bin ? 'bin' : undefined,
    }
    // The plugin checks these too, but only after the menu of templates.
    if (wantsExtras(request)) (await import('../plugins/extras/check.js')).checkExtras(request)
    const {createProject} = await import('../pipeline/create.js')
    await this.perform(
      (installation, session) => createProject(installation, {...request, ...session}),
      showCreated,
      flags,
    )
  }
}
