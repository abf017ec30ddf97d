import type {Hook} from '@oclif/core'

/** oclif's "did you mean" plugin. Bundled, since installing it would bring a second set of prompt libraries. */
export const suggestCommand: Hook.CommandNotFound = async function (options) {
  return (await import('@oclif/plugin-not-found')).default.call(this, options)
}
