import path from 'node:path'
import type {Command} from '@oclif/core'
import {isWrittenAsPath} from '../plugins/sources/folder.js'
import {expandHome} from '../system/paths.js'
import {withoutControlCodes} from '../system/text.js'
import {isVerboseFlag, ownArguments} from './arguments.js'

/** plugin-plugins would take `./plugin` for a GitHub repository, and look for `file:plugin` in its own folder. */
function asPluginAddress(argument: string): string {
  const isLocal = isWrittenAsPath(argument) || /^file:(?!\/)/.test(argument)
  return isLocal ? `file:${path.resolve(expandHome(argument.replace(/^file:/, '')))}` : argument
}

/** Lets a command of one of oclif's plugins take `--json` and `-v` like ours, whether or not it declares them. */
export async function adaptCommand(command: Command.Loadable, argv: readonly string[]): Promise<string[]> {
  const {prototype} = (await command.load()) as unknown as {prototype: {catch(error: Error): Promise<never>}}
  // Its own handler would print oclif's JSON for errors, not ours.
  prototype.catch = (error) => Promise.reject(error)

  const own = ownArguments(argv)
  const kept = own.filter((argument) => !isVerboseFlag(argument) && (argument !== '--json' || command.flags.json))
  const verbose = own.some(isVerboseFlag) && command.flags.verbose ? ['--verbose'] : []
  const addressed = command.id === 'plugins:install' ? kept.map(asPluginAddress) : kept
  return [...addressed, ...verbose, ...argv.slice(own.length)]
}

/** What `work` prints on stdout, as one JSON document: its own if it printed one, else `{output}`. */
export async function captureAsJson(work: () => Promise<unknown>): Promise<unknown> {
  const write = process.stdout.write.bind(process.stdout)
  let printed = ''
  process.stdout.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    printed += Buffer.from(chunk).toString()
    const done = rest.at(-1)
    if (typeof done === 'function') process.nextTick(done)
    return true
  }
  try {
    await work()
  } catch (error) {
    // It often holds the reason, such as npm's own words.
    process.stderr.write(printed)
    throw error
  } finally {
    process.stdout.write = write
  }
  const output = withoutControlCodes(printed).trimEnd()
  try {
    return JSON.parse(output)
  } catch {
    return {output}
  }
}
