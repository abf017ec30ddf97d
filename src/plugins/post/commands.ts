import type {Context, Plugin} from '../../pipeline/contract.js'
import {errnoOf, isX402Error, messageOf, type X402Error} from '../../system/errors.js'
import {runProcess} from '../../system/process.js'
import {describeInvocation, workingFolderOf} from '../../template/invocation.js'
import type {Invocation} from '../../template/model.js'

const WITHOUT = 'or make the project without its commands, with --skip-commands.'
const LONGEST_TIMER_MS = 2 ** 31 - 1

export async function runCommand(command: Invocation, project: string, context: Omit<Context, 'next'>): Promise<void> {
  const {argv, env, seconds, failsOnStderr} = command
  const line = describeInvocation(command)
  const fail = (how: string, fix: string): Error =>
    context.error({code: 'command-failed', message: `The template's command ${line} ${how}.`, fix})

  const cwd = workingFolderOf(command, project)
  if (cwd === undefined)
    throw fail('is to run in a folder that the project does not have', `Correct its cwd, ${WITHOUT}`)
  context.log.notice(`$ ${line}`)
  const timer = seconds === undefined ? undefined : AbortSignal.timeout(Math.min(seconds * 1000, LONGEST_TIMER_MS))
  const signal = timer ? AbortSignal.any([context.signal, timer]) : context.signal
  // Only away from the terminal can a program be ended with all that it started.
  const interactive = context.options.interactive && !timer && !failsOnStderr
  const {exitCode, stdout, stderr} = await runProcess(argv, {
    cwd,
    env,
    signal,
    show: !failsOnStderr,
    interactive,
  }).catch((error: unknown) => {
    if (timer?.aborted && !context.signal.aborted)
      throw fail(`took more than ${seconds} s`, `Raise its time limit, ${WITHOUT}`)
    if (isX402Error(error)) throw error
    const reason = errnoOf(error) === 'ENOENT' ? `${argv[0]} was not found` : messageOf(error)
    throw fail(`could not start: ${reason}`, `Install ${argv[0]}, ${WITHOUT}`)
  })
  if (stdout || stderr) context.log.notice((stdout + stderr).trimEnd())
  if (exitCode === 0 && stderr)
    throw fail(`wrote to stderr: ${stderr.trim().split('\n', 1)[0]}`, `Mend the cause, ${WITHOUT}`)
  if (exitCode === 0) return
  const how = exitCode === null ? 'was ended by a signal' : `failed with exit code ${exitCode}`
  throw fail(how, `Mend the cause that its output names, ${WITHOUT}`)
}

export async function runCommands(
  commands: Invocation[],
  folder: string,
  context: Omit<Context, 'next'>,
): Promise<void> {
  for (const command of commands) {
    await runCommand(command, folder, context).catch((error: X402Error) => {
      if (!command.mayFail || error.code !== 'command-failed') throw error
      context.log.warn(error.message)
    })
  }
}

/** Runs the commands to which the user agreed. */
export const commandsPlugin: Plugin = {
  name: 'x402:commands',
  post: ({path: project, commands}, context) => runCommands(commands, project, context),
}
