import {displayRhai, type HostFunction, RhaiThrow, type RhaiValue, toRhai} from '../../../../engines/rhai/index.js'
import type {Services} from '../../../../pipeline/contract.js'
import {isX402Error, messageOf} from '../../../../system/errors.js'
import {runProcess} from '../../../../system/process.js'
import {oneLine} from '../../../../template/invocation.js'
import {wrongArguments} from './calls.js'

async function runLine(line: string, cwd: string, {consent, log, signal}: Services): Promise<RhaiValue> {
  const argv = process.platform === 'win32' ? ['cmd', '/D', '/C', line] : ['sh', '-c', line]
  // The scratch folder's path differs with each run, and tells the user nothing.
  const label = line.replaceAll(cwd, '.')
  if (!(await consent([{argv, label}]))) return ''
  log.notice(`$ ${oneLine(label)}`)
  const {exitCode, stdout, stderr} = await runProcess(argv, {cwd, signal}).catch((error: unknown) => {
    throw isX402Error(error) ? error : new RhaiThrow(`The command ${label} could not start: ${messageOf(error)}`)
  })
  if (exitCode !== 0) throw new RhaiThrow(`The command ${label} failed: ${stderr.trim() || `exit code ${exitCode}`}`)
  return stdout === '' ? null : stdout.trim()
}

export function createSystemModule(
  cwd: string,
  toLine: (words: string[], at: Parameters<HostFunction>[1]) => string,
  services: Services,
): Record<string, HostFunction> {
  const {clock} = services.options
  return {
    date: () => toRhai({year: clock.getUTCFullYear(), month: clock.getUTCMonth() + 1, day: clock.getUTCDate()}),
    command(args, at) {
      const [program, rest = []] = args
      if (args.length > 2 || typeof program !== 'string' || !Array.isArray(rest))
        throw wrongArguments('system::command', args)
      return runLine(toLine([program, ...rest.map(displayRhai)], at), cwd, services)
    },
  }
}
