import path from 'node:path'
import type {Context, Plugin} from '../../pipeline/contract.js'
import {errnoOf, isX402Error, messageOf, type X402Error} from '../../system/errors.js'
import {isFolder, isInside} from '../../system/paths.js'
import {runProcess} from '../../system/process.js'
import {describeInvocation} from '../../template/invocation.js'
import type {Invocation} from '../../template/model.js'

const WITHOUT = 'or make the project without its commands, with --skip-commands.'

export async function runCommand(command: Invocation, project: string, context: Omit<Context, 'next'>): Promise<void> {
  const {argv, env} = command
  const line = describeInvocation(command)
  const fail = (how: string, fix: string): Error =>
    context.error({code: 'command-failed', message: `The template's command ${line} ${how}.`, fix})

  const cwd = path.resolve(project, command.cwd ?? '.')
  if (!isInside(project, cwd) || !isFolder(cwd))
    throw fail('is to run in a folder that the project does not have', `Correct its cwd, ${WITHOUT}`)
  context.log.notice(`$ ${line}`)
  const {signal, options} = context
  const {exitCode} = await runProcess(argv, {cwd, env, signal, show: true, interactive: options.interactive}).catch(
    (error: unknown) => {
      if (isX402Error(error)) throw error
      const reason = errnoOf(error) === 'ENOENT' ? `${argv[0]} was not found` : messageOf(error)
      throw fail(`could not start: ${reason}`, `Install ${argv[0]}, ${WITHOUT}`)
    },
  )
  if (exitCode === 0) return
  const how = exitCode === null ? 'was ended by a signal' : `failed with exit code ${exitCode}`
  throw fail(how, `Mend the cause that its output names, ${WITHOUT}`)
}

/** Runs the commands to which the user agreed. */
export const commandsPlugin: Plugin = {
  name: 'x402:commands',
  async post({path: project, commands}, context) {
    for (const command of commands) {
      await runCommand(command, project, context).catch((error: X402Error) => {
        if (!command.mayFail || error.code !== 'command-failed') throw error
        context.log.warn(error.message)
      })
    }
  },
}
