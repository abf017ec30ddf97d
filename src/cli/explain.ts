import type {Interfaces} from '@oclif/core'
import {failure, isX402Error, messageOf, usageError, type X402Error} from '../system/errors.js'
import {didYouMean} from '../system/nearest.js'
import {withoutControlCodes} from '../system/text.js'

export function unknownCommand(id: string, config: Interfaces.Config): X402Error {
  const known = config.commands.filter(({hidden}) => !hidden).map((command) => command.id)
  return usageError({
    code: 'unknown-command',
    message: `${JSON.stringify(id)} is not an x402 command.`,
    fix: `${didYouMean(id, known)}Run "x402 --help" for the commands.`,
  })
}

/** What oclif's errors carry. */
interface OclifError {
  oclif?: object
  parse?: object
  flags?: string[]
  suggestions?: string[]
}

/** Any error in our own shape. `command` is the one that was asked for, if it exists. */
export function explain(error: unknown, command?: Interfaces.Config['commands'][number]): X402Error {
  if (isX402Error(error)) return error
  const {oclif, parse, flags = [], suggestions = []} = (error ?? {}) as OclifError
  const message = withoutControlCodes(messageOf(error)).replace(/\s*See more help with --help$/, '')
  const help = `Run "x402 ${command ? `${command.id} ` : ''}--help" for its usage.`
  const isOurs = command === undefined || command.pluginName === 'x402-scaffold'

  if (parse || (oclif && isOurs)) {
    const knownFlags = Object.keys(command?.flags ?? {}).map((name) => `--${name}`)
    const hint = flags[0] === undefined ? '' : didYouMean(flags[0].replace(/=.*/s, ''), knownFlags)
    const oneLine = message.replace(/^The following errors? occurred:\s*/, '').replaceAll(/\s*\n\s*/g, ' ')
    return usageError({code: 'invalid-usage', message: oneLine, fix: hint + help, cause: error})
  }
  if (!isOurs) return failure({code: 'command-failed', message, fix: suggestions.join(' ') || help, cause: error})
  return failure({
    code: 'internal-error',
    message,
    fix: 'This is a bug in x402. Please report it with the output of -v.',
    cause: error,
  })
}
