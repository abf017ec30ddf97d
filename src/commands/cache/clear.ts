import {Args} from '@oclif/core'
import {BaseCommand} from '../base.js'

export class CacheClear extends BaseCommand {
  static override summary = 'Empty the cache, or drop one template from it.'

  static override examples = ['x402 cache:clear', 'x402 cache:clear wasm-pack-template']

  static override args = {name: Args.string({description: 'A name or source from cache:list.', ignoreStdin: true})}

  async run(): Promise<void> {
    const {name} = (await this.parse(CacheClear)).args
    const [{clearCache}, {showCleared}] = await Promise.all([
      import('../../pipeline/cache.js'),
      import('../../ui/lists.js'),
    ])
    await this.perform(
      (installation) => clearCache(installation, name),
      (result) => showCleared(result, name),
    )
  }
}
