import fs from 'node:fs'
import path from 'node:path'
import {type Command, Config, type Interfaces, run, settings} from '@oclif/core'
import {commands} from '../commands/index.js'
import {errnoOf} from '../system/errors.js'
import {packageRoot} from '../system/package-root.js'
import {printJson} from '../ui/output.js'
import {errorJson, showError, showStack} from '../ui/problems.js'
import {ownArguments, verbosityOf, wantsJson, withCommandFirst} from './arguments.js'
import {adaptCommand, captureAsJson} from './borrowed-commands.js'
import {explain, unknownCommand} from './explain.js'

const HELP_FLAGS = ['--help', '-h']
const VERSION_FLAGS = ['--version', '-V']

async function dispatch(argv: string[], config: Config, command: Command.Loadable | undefined): Promise<void> {
  const [id = ''] = argv
  const json = wantsJson(argv)
  if (VERSION_FLAGS.includes(id) && json) return printJson({name: config.name, version: config.version})
  if (!command && !config.findTopic(id) && ![...HELP_FLAGS, ...VERSION_FLAGS].includes(id)) {
    // plugin-not-found offers to run the nearest command, which takes a person. It exits with 127 if they decline.
    if (json || !process.stdin.isTTY || !process.stdout.isTTY || id.startsWith('-')) throw unknownCommand(id, config)
    return void (await config.runCommand(id, argv.slice(1)).catch((error: Error & {oclif?: {exit?: number}}) => {
      throw error.oclif?.exit === 127 ? unknownCommand(id, config) : error
    }))
  }

  const runsCommand = command && !ownArguments(argv).some((argument) => HELP_FLAGS.includes(argument))
  if (runsCommand && command.pluginName === config.name) return void (await run(argv, config))
  const adapted = runsCommand ? await adaptCommand(command, argv) : argv.filter((argument) => argument !== '--json')
  if (json) printJson(await captureAsJson(() => run(adapted, config)))
  else await run(adapted, config)
}

function report(error: unknown, argv: string[], command?: Command.Loadable): void {
  const {code, oclif} = (error ?? {}) as {code?: string; oclif?: {exit?: number}}
  if (code === 'EEXIT' && (!oclif?.exit || !wantsJson(argv))) {
    process.exitCode = oclif?.exit
    return
  }
  const explained = explain(error, command)
  const verbose = verbosityOf(argv) > 0
  process.exitCode = explained.exitCode
  if (!wantsJson(argv)) return showError(explained, verbose)
  printJson(errorJson(explained))
  if (verbose) showStack(explained)
}

/** Ends the process once its output is out, even if a plugin has left a timer or a socket open. */
async function exitWhenFlushed(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write('', done))
  process.exit()
}

/** Our own commands need none of oclif's plugins, and loading four takes a tenth of a small run. */
function manifestFor(argv: string[], given?: Interfaces.PJSON): Interfaces.PJSON {
  const manifest =
    given ?? (JSON.parse(fs.readFileSync(path.join(packageRoot(), 'package.json'), 'utf8')) as Interfaces.PJSON)
  const isOurs = Object.hasOwn(commands, argv[0] ?? '')
  return isOurs ? {...manifest, oclif: {...manifest.oclif, plugins: []}} : manifest
}

export async function main(typed: string[], overrides: Pick<Interfaces.Options, 'pjson'> = {}): Promise<void> {
  const argv = withCommandFirst(typed)
  // A reader that stops early, as `head` does, or a closed terminal must not cut a rollback short.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (errnoOf(error) !== 'EPIPE' && errnoOf(error) !== 'EIO') process.exitCode = 1
    })
  }
  // oclif would look for TypeScript to compile whenever NODE_ENV is "test", and warn of every linked ES module.
  settings.enableAutoTranspile = false
  let command: Command.Loadable | undefined
  try {
    const config = await Config.load({root: packageRoot(), pjson: manifestFor(argv, overrides.pjson)})
    command = config.findCommand(argv[0] ?? '')
    await dispatch(argv, config, command)
  } catch (error) {
    report(error, argv, command)
  }
  await exitWhenFlushed()
}
