import type {Plugin} from '../../../pipeline/contract.js'
import {isMarkedAs} from '../marker.js'

export const cookiecutterFormat: Plugin = {
  name: 'x402:format-cookiecutter',
  async validate(input, context) {
    if (!isMarkedAs('cookiecutter', input.path, 'cookiecutter.json', context)) return undefined
    return (await import('./nested.js')).readCookiecutter(input, context)
  },
}
