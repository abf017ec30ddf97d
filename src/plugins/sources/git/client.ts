import path from 'node:path'
import type {Services} from '../../../pipeline/contract.js'
import {errnoOf, sourceError} from '../../../system/errors.js'
import {runGit} from '../../../system/git.js'
import type {ProcessOptions, ProcessResult} from '../../../system/process.js'
import {gitFailure, gitMissing} from './failures.js'
import {NO_PROMPTS, sshEnvironment} from './login.js'
import {type Remote, withoutCredentials} from './remote.js'

/** The user's configuration still gives logins, proxies and mirrors, but may not change bytes or start programs. */
const SETTINGS = [
  'core.autocrlf=false',
  'core.eol=lf',
  'core.attributesFile=/dev/null',
  'core.hooksPath=/dev/null',
  'core.fsmonitor=false',
  'core.sparseCheckout=false',
  'core.longpaths=true',
  'submodule.recurse=false',
  'gc.auto=0',
  'maintenance.auto=false',
  'http.lowSpeedLimit=1',
  'http.lowSpeedTime=60',
].flatMap((setting) => ['-c', setting])

/** Runs git for one remote, with a scratch repository of its own that lies apart from the checked-out files. */
export class GitClient {
  readonly gitDir: string
  private readonly scratch: string

  constructor(
    readonly remote: Remote,
    readonly services: Services,
  ) {
    if (services.options.offline && remote.transport !== 'file') {
      throw sourceError({
        code: 'offline',
        message: `${remote.label} needs the network, and --offline is set.`,
        fix: 'Run without --offline, or use a local copy of the template.',
      })
    }
    this.scratch = services.temporaryFolder()
    this.gitDir = path.join(this.scratch, 'repository.git')
  }

  /** Runs a command and leaves its exit code to the caller. */
  async attempt(args: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
    const {log, signal} = this.services
    log.debug(withoutCredentials(`git ${args.join(' ')}`))
    const env = {GIT_DIR: this.gitDir, GIT_ATTR_NOSYSTEM: '1', ...options.env}
    try {
      const result = await runGit([...SETTINGS, ...args], {cwd: this.scratch, signal, ...options, env})
      const stderr = withoutCredentials(result.stderr)
      if (stderr) log.debug(stderr.trimEnd())
      return {...result, stderr}
    } catch (error) {
      throw errnoOf(error) === 'ENOENT' ? gitMissing(error) : error
    }
  }

  /** The output of a command that has to succeed. */
  async run(args: readonly string[], options?: ProcessOptions): Promise<string> {
    return this.outputOf(await this.attempt(args, options))
  }

  /** Like `attempt`, for `git COMMAND -- URL NAMES`, which talks to the remote. */
  async contact(command: readonly string[], names: readonly string[]): Promise<ProcessResult> {
    const {options} = this.services
    const {transport, url} = this.remote
    const ownSsh = transport === 'ssh' ? await this.attempt(['config', '--get', 'core.sshCommand']) : undefined
    const env = {
      // Leaves room for the user's `insteadOf` rules, but none for a redirect from HTTPS down to HTTP.
      GIT_ALLOW_PROTOCOL: `https:ssh:file:${transport}`,
      ...(!options.interactive && NO_PROMPTS),
      ...(ownSsh && sshEnvironment(options, ownSsh.stdout.trim())),
    }
    return this.attempt([...command, '--', url, ...names], {env, interactive: options.interactive})
  }

  outputOf({exitCode, stdout, stderr}: ProcessResult): string {
    if (exitCode !== 0) throw gitFailure(this.remote, stderr)
    return stdout
  }
}
