import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'

export const cookiecutterFormat: Plugin = {
  name: 'x402:format-cookiecutter',
  async validate(input, context) {
    const {format = 'cookiecutter'} = context.options
    const marker = fs.lstatSync(path.join(input.path, 'cookiecutter.json'), {throwIfNoEntry: false})
    if (format !== 'cookiecutter' || !(marker ?? context.options.format)) return undefined
    const {readCookiecutter} = await import('./nested.js')
    return readCookiecutter(input, context)
  },
}
