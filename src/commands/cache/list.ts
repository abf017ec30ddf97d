import {BaseCommand} from '../base.js'

export class CacheList extends BaseCommand {
  static override summary = 'Show the downloaded templates.'

  static override examples = ['x402 cache:list', 'x402 cache:list --json']

  async run(): Promise<void> {
    await this.parse(CacheList)
    const [{listCache}, {showCache}] = await Promise.all([
      import('../../pipeline/cache.js'),
      import('../../ui/lists.js'),
    ])
    await this.perform(listCache, showCache)
  }
}
