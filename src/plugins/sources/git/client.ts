import path from 'node:path'
import type {Services} from '../../../pipeline/contract.js'
import {errnoOf, sourceError} from '../../../system/errors.js'
import {runGit} from '../../../system/git.js'
import type {ProcessOptions, ProcessResult} from '../../../system/process.js'
import {gitFailure, gitMissing} from './failures.js'
import {Logins} from './logins.js'
import {type Remote, withoutCredentials} from './remote.js'
import {sshEnvironment} from './ssh.js'
import {untilStalled} from './stall.js'

type Route = 'http' | 'ssh' | 'file'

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
].flatMap((setting) => ['-c', setting])

/** Credential helpers and ssh-agent still answer; nothing that waits for a person does. */
export const NO_PROMPTS = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
}

/** Runs git for one remote, with a scratch repository of its own that lies apart from the checked-out files. */
export class GitClient {
  readonly gitDir: string
  private readonly scratch: string
  private route?: Route
  /** Whether git has the terminal. */
  private mayPrompt = false
  /** The URL for which the last contact lacked a login. */
  private wantedLogin?: string

  constructor(
    readonly remote: Remote,
    readonly services: Services,
    readonly logins = new Logins(),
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

  /**
   * Runs `work`, which talks to the remote, under a line of progress. Nothing may draw over a prompt, so git asks for
   * an HTTP login between two tries, and SSH, which asks whenever it likes, gets a plain line.
   */
  async converse<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
    const {options, log, step} = this.services
    if (this.remote.transport === 'file') return work()
    this.route ??= await this.findRoute()
    this.mayPrompt ||= options.interactive && this.route === 'ssh'
    if (this.mayPrompt) {
      log.notice(`${title}...`)
      return work()
    }
    try {
      return await step(title, work)
    } catch (error) {
      if (!options.interactive || !(await this.logIn())) throw error
      return this.converse(title, work)
    }
  }

  /** Like `attempt`, for `git COMMAND -- URL NAMES`. It belongs inside `converse`. */
  async contact(command: readonly string[], names: readonly string[]): Promise<ProcessResult> {
    const {limits, signal} = this.services
    const {transport, url} = this.remote
    const ownSsh = this.route === 'ssh' ? await this.attempt(['config', '--get', 'core.sshCommand']) : undefined
    const logins = this.logins.settings()
    const env = {
      // Leaves room for the user's `insteadOf` rules, but none for a redirect from HTTPS down to HTTP.
      GIT_ALLOW_PROTOCOL: `https:ssh:file:${transport}`,
      GIT_HTTP_LOW_SPEED_LIMIT: '1',
      GIT_HTTP_LOW_SPEED_TIME: String(Math.ceil(limits.network_seconds)),
      ...logins.env,
      ...(!this.mayPrompt && NO_PROMPTS),
      ...(ownSsh && sshEnvironment(this.services, ownSsh.stdout.trim())),
    }
    const args = [...logins.args, ...command, '--', url, ...names]
    if (this.route !== 'http' || this.mayPrompt) return this.attempt(args, {env, interactive: this.mayPrompt})
    const watch = {traceFile: path.join(this.scratch, 'curl.log'), seconds: limits.network_seconds, signal}
    const result = await untilStalled(watch, (it) => this.attempt(args, {...it, env: {...env, ...it.env}}))
    this.wantedLogin = /^fatal: could not read (?:Username|Password) for '(.+)': /m.exec(result.stderr)?.[1]
    return result
  }

  /** How git will really travel, once the user's `insteadOf` rules have had their say. */
  private async findRoute(): Promise<Route> {
    const url = (await this.run(['ls-remote', '--get-url', '--', this.remote.url])).trim()
    if (/^https?:/i.test(url)) return 'http'
    return /^file:/i.test(url) || path.isAbsolute(url) ? 'file' : 'ssh'
  }

  /** Has git ask for the login that it lacked, once for each origin. False if another try would be no use. */
  private async logIn(): Promise<boolean> {
    const wanted = this.wantedLogin
    this.wantedLogin = undefined
    if (wanted === undefined) return false
    // Such as a client certificate's passphrase, which only git itself can ask for.
    if (!/^https?:\/\//.test(wanted) || !URL.canParse(wanted)) return (this.mayPrompt = true)
    if (this.logins.has(wanted)) return false
    const isOwn = URL.canParse(this.remote.url) && new URL(this.remote.url).origin === new URL(wanted).origin
    const input = `url=${isOwn ? this.remote.url : wanted}\n\n`
    const {exitCode, stdout} = await this.attempt(['credential', 'fill'], {input, interactive: true})
    if (exitCode === 0) this.logins.remember(wanted, stdout)
    return exitCode === 0
  }

  outputOf({exitCode, stdout, stderr}: ProcessResult): string {
    if (exitCode !== 0) throw gitFailure(this.remote, stderr)
    return stdout
  }
}
