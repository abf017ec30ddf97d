import path from 'node:path'
import {unescape} from 'node:querystring'
import type {Services} from '../../../pipeline/contract.js'
import {withoutLogins} from '../../../system/credentials.js'
import {errnoOf, sourceError} from '../../../system/errors.js'
import {runGit} from '../../../system/git.js'
import type {ProcessOptions, ProcessResult} from '../../../system/process.js'
import {noUsage, type Room, sizeOf, untilRefused} from './budget.js'
import {fetchTooLarge, gitFailure, gitMissing, outputTooLarge} from './failures.js'
import {Logins} from './logins.js'
import type {Remote} from './remote.js'
import {sshEnvironment} from './ssh.js'
import {untilStalled} from './stall.js'

type Route = 'http' | 'ssh' | 'file'

interface GitOptions extends ProcessOptions {
  room?: Room
  /** An error from it stops git. */
  checkOutput?: (chunk: Buffer) => Error | undefined
}

/** What git prints is held in memory, and a server or a commit decides how much that is. */
const MOST_OUTPUT_BYTES = 256 * 1024 * 1024

/**
 * A repository on this machine is served under its own config. As a partial clone it would fetch what it lacks with a
 * command of its choice, which only git 2.45.1 and its backports refuse by themselves.
 */
const LOCAL_SERVER = '--upload-pack=GIT_ALLOW_PROTOCOL=none git-upload-pack'

/** The user's configuration still gives logins, proxies and mirrors, but may not change bytes or start programs. */
const SETTINGS = [
  'core.autocrlf=false',
  'core.eol=lf',
  'core.attributesFile=/dev/null',
  'core.hooksPath=/dev/null',
  'core.fsmonitor=false',
  'core.sparseCheckout=false',
  'core.longpaths=true',
  'core.protectHFS=true',
  'core.protectNTFS=true',
  'submodule.recurse=false',
  // Kept as one pack, a fetch takes up as many bytes as were downloaded.
  'fetch.unpackLimit=1',
  'gc.auto=0',
  'maintenance.auto=false',
].flatMap((setting) => ['-c', setting])

/** Credential helpers and ssh-agent still answer; nothing that waits for a person does. */
const NO_PROMPTS = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
}

/** Runs git for one remote, with a scratch repository of its own that lies apart from the checked-out files. */
export class GitClient {
  readonly gitDir: string
  logins: Logins
  private readonly objectsDir: string
  private readonly scratch: string
  /** What git is given as the address. */
  private url: string
  private route?: Route
  /** Whether git has the terminal. */
  private mayPrompt = false
  /** The URL for which the last contact lacked a login. */
  private wantedLogin?: string

  constructor(
    readonly remote: Remote,
    readonly services: Services,
    private readonly inherited = new Logins(),
    readonly usage = noUsage(),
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
    this.objectsDir = path.join(this.gitDir, 'objects')
    this.logins = inherited
    this.url = this.takeLogin()
  }

  /** Runs a command and leaves its exit code to the caller. */
  async attempt(args: readonly string[], {checkOutput, ...options}: GitOptions = {}): Promise<ProcessResult> {
    const {log, signal} = this.services
    log.debug(withoutLogins(`git ${args.join(' ')}`))
    const env = {GIT_DIR: this.gitDir, GIT_ATTR_NOSYSTEM: '1', ...options.env}
    let printed = 0
    const check = (chunk: Buffer): Error | undefined =>
      (printed += chunk.length) > MOST_OUTPUT_BYTES ? outputTooLarge(this.remote) : checkOutput?.(chunk)
    try {
      const result = await untilRefused({cwd: this.scratch, signal, ...options, env}, check, (it) =>
        runGit([...SETTINGS, ...args], it),
      )
      const stderr = this.logins.redact(withoutLogins(result.stderr))
      if (stderr) log.debug(stderr.trimEnd())
      return {...result, stderr}
    } catch (error) {
      throw errnoOf(error) === 'ENOENT' ? gitMissing(error) : error
    }
  }

  /** The output of a command that has to succeed. */
  async run(args: readonly string[], options?: GitOptions): Promise<string> {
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
      if (!this.retryAsUserName(error) && !(options.interactive && (await this.logIn()))) throw error
      return this.converse(title, work)
    }
  }

  /** Like `attempt`, for `git COMMAND -- URL NAMES`. It belongs inside `converse`. */
  async contact(command: readonly string[], names: readonly string[]): Promise<ProcessResult> {
    const {limits, signal} = this.services
    const {transport} = this.remote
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
    if (transport === 'file') return this.attempt([...command, LOCAL_SERVER, '--', this.url, ...names], {env})
    const args = [...logins.args, ...command, '--', this.url, ...names]
    const refusal = (): Error => fetchTooLarge(this.remote, limits)
    const room = {folder: this.objectsDir, bytes: limits.download_bytes - this.usage.fetchedBytes, refusal}
    if (this.route !== 'http' || this.mayPrompt) return this.attempt(args, {env, room, interactive: this.mayPrompt})
    const watch = {traceFile: path.join(this.scratch, 'curl.log'), seconds: limits.network_seconds, signal}
    const result = await untilStalled(watch, (it) => this.attempt(args, {...it, room, env: {...env, ...it.env}}))
    this.wantedLogin = /^fatal: could not read (?:Username|Password) for '(.+)': /m.exec(result.stderr)?.[1]
    return result
  }

  /** Counts what has been fetched against the limit, which a template shares with its submodules. */
  countFetched(): void {
    if (this.remote.transport !== 'file') this.usage.fetchedBytes += sizeOf(this.objectsDir)
  }

  /** The URL without its login, which goes to `logins`: anyone on this machine can read a command line. */
  private takeLogin(): string {
    const {transport, url} = this.remote
    if (!transport.startsWith('http')) return url
    const {username, password} = new URL(url)
    if (!username && !password) return url
    this.logins = this.inherited.copy()
    this.logins.lend(url, {username: unescape(username), password: unescape(password)})
    return Object.assign(new URL(url), {username: '', password: ''}).href
  }

  /** A name without a password is tried as a token first. If it is none, git finds or asks for that user's password. */
  private retryAsUserName(error: unknown): boolean {
    const {url} = this.remote
    if (errnoOf(error) !== 'git-access-denied' || this.url === url || new URL(url).password) return false
    this.logins = this.inherited
    this.url = url
    return true
  }

  /** How git will really travel, once the user's `insteadOf` rules have had their say. */
  private async findRoute(): Promise<Route> {
    const url = (await this.run(['ls-remote', '--get-url', '--', this.url])).trim()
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
