import {Create} from './create.js'
import {Info} from './info.js'
import {Validate} from './validate.js'

/** oclif loads this whole file for any one command, so each imports its flow only when it runs. */
export const commands = {
  create: Create,
  info: Info,
  validate: Validate,
}
