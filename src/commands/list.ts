import {Args, Flags} from '@oclif/core'
import {BaseCommand} from './base.js'
import {templateFlags} from './template-flags.js'

export class List extends BaseCommand {
  static override summary = 'Find templates.'

  static override description =
    'Lists official, saved, favourite and cached templates, and those on GitHub, in your registries and from plugins.'

  static override usage = 'list [QUERY] [FLAGS]'

  static override examples = ['x402 list', 'x402 list api --language typescript', 'x402 list --topic cargo-generate']

  static override strict = false

  static override args = {query: Args.string({description: 'Words that must all occur.', ignoreStdin: true})}

  static override flags = {
    tags: Flags.string({
      summary: 'Tags that must all match.',
      helpValue: 'A,B',
      multiple: true,
      multipleNonGreedy: true,
    }),
    language: Flags.string({char: 'l', summary: 'Only templates in this language.', helpValue: 'NAME'}),
    topic: Flags.string({summary: 'Search this topic instead of x402-template.', helpValue: 'TOPIC'}),
    refresh: Flags.boolean({summary: 'Ask again even if the lists are fresh.', exclusive: ['offline']}),
    offline: Flags.boolean({summary: 'Use no network.'}),
    cached: Flags.boolean({summary: 'Only templates that have been downloaded.'}),
    'templates-dir': templateFlags['templates-dir'],
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(List)
    const {language, topic, refresh, offline, cached, config} = flags
    const tags = flags.tags?.flatMap((list) => list.split(',').map((tag) => tag.trim())).filter(Boolean)
    const request = {query: argv.join(' '), tags, language, topic, refresh, offline, cached, config}
    const [{listTemplates}, {showTemplates}] = await Promise.all([
      import('../pipeline/list.js'),
      import('../ui/lists.js'),
    ])
    await this.perform(
      (installation, session) =>
        listTemplates(installation, {...request, templatesDir: flags['templates-dir'], ...session}),
      showTemplates,
    )
  }
}
