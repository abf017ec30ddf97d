import type {TemplateEntry} from '../system/cache/types.js'
import {cancelled, EXIT, type ExitCode, failure, isX402Error, messageOf, X402Error} from '../system/errors.js'
import type {Context, Handler, Services, Stage, Stages} from './contract.js'
import type {RegisteredPlugin} from './installation.js'
import {type Excuse, guardedCall} from './watchdog.js'

const EXIT_BY_STAGE: Record<Stage, ExitCode> = {
  discover: EXIT.source,
  resolve: EXIT.source,
  download: EXIT.source,
  validate: EXIT.template,
  prompt: EXIT.usage,
  render: EXIT.template,
  post: EXIT.failure,
}

/** Stages in which a plugin may rightly spend minutes, on a transfer, an install or a person. */
const SLOW_STAGES: readonly Stage[] = ['download', 'prompt', 'post']
const SLOW_FACTOR = 30

type Input<S extends Stage> = Stages[S]['input']
type Result<S extends Stage> = Stages[S]['result']

/** Explains that no plugin took the input. */
export type Unclaimed<S extends Stage> = (input: Input<S>) => Promise<X402Error> | X402Error

function stamp(error: unknown, stage: Stage, {plugin, isBuiltIn}: RegisteredPlugin): X402Error {
  const stamped = isX402Error(error)
    ? error
    : failure({
        code: isBuiltIn ? 'internal-error' : 'plugin-failed',
        message: `The plugin ${plugin.name} failed in the ${stage} stage: ${messageOf(error)}`,
        fix: isBuiltIn
          ? 'This is a bug in x402. Please report it with the output of -v.'
          : 'Run with -v for the stack trace and tell its author, or uninstall it.',
        cause: error,
      })
  // The innermost plugin is the one at fault, not those that wrap it.
  if (stamped.stage === undefined) Object.assign(stamped, {stage, plugin: plugin.name})
  return stamped
}

/** Orders the plugins, checks what they return, and stamps errors with plugin and stage. */
export class Driver {
  constructor(
    private readonly plugins: readonly RegisteredPlugin[],
    private readonly services: Services,
  ) {}

  /** The same plugins, lent something else. */
  with(changes: Partial<Services>): Driver {
    return new Driver(this.plugins, {...this.services, ...changes})
  }

  /** The first answer of the plugins from position `from` on. */
  async first<S extends Stage>(stage: S, input: Input<S>, unclaimed: Unclaimed<S>, from = 0): Promise<Result<S>> {
    for (const [position, registered] of this.plugins.entries()) {
      if (position < from) continue
      const next = (changed = input): Promise<Result<S>> => this.first(stage, changed, unclaimed, position + 1)
      const result = await this.call(stage, registered, input, next)
      if (result !== undefined) return result
    }
    throw Object.assign(await unclaimed(input), {stage})
  }

  /** Asks every plugin at once. One that fails costs a warning; one that calls `next` speaks for those after it. */
  async discover(input: Input<'discover'>): Promise<TemplateEntry[]> {
    const {log, signal} = this.services
    const ask = async (position: number): Promise<TemplateEntry[]> => {
      const registered = this.plugins[position]
      if (!registered) return []
      // Started now, so that a slow source does not hold up the others, and shared so that each runs once.
      const rest = ask(position + 1)
      let isWrapped = false
      const own = await this.call('discover', registered, input, () => {
        isWrapped = true
        return rest
      }).catch((error: X402Error) => {
        if (!signal.aborted) log.warn(`${error.message} ${error.fix}`)
        return undefined
      })
      const later = await rest
      return own && isWrapped ? own : [...(own ?? []), ...later]
    }
    const entries = await ask(0)
    if (signal.aborted) throw cancelled()
    return entries
  }

  /** Runs every post handler once, in order. One that calls `next` runs the later ones then and there. */
  async post(input: Input<'post'>, from = 0): Promise<void> {
    for (const [position, registered] of this.plugins.entries()) {
      if (position < from) continue
      let rest: Promise<void> | undefined
      await this.call('post', registered, input, (changed = input) => (rest ??= this.post(changed, position + 1)))
      if (rest) return rest
    }
  }

  private async call<S extends Stage>(
    stage: S,
    registered: RegisteredPlugin,
    input: Input<S>,
    next: Context<S>['next'],
  ): Promise<Result<S> | undefined> {
    const {plugin, isBuiltIn} = registered
    const handler = plugin[stage] as Handler<S> | undefined
    if (!handler) return undefined
    const {services} = this
    if (services.signal.aborted) throw cancelled()
    services.log.debug(`${stage}: ${plugin.name}`)

    const invoke = (excuse: Excuse): ReturnType<Handler<S>> =>
      handler.call(plugin, input, {
        ...services,
        ask: (question) => excuse(() => services.ask(question)),
        consent: (actions) => excuse(() => services.consent(actions)),
        next: (changed) => excuse(() => next(changed)),
        error: (facts) => new X402Error(EXIT_BY_STAGE[stage], facts),
      })
    try {
      if (isBuiltIn) return await invoke((work) => work())
      const seconds = services.limits.plugin_seconds * (SLOW_STAGES.includes(stage) ? SLOW_FACTOR : 1)
      const result = await guardedCall(invoke, {plugin: plugin.name, seconds, signal: services.signal})
      if (result === undefined || result === null) return undefined
      ;(await import('./results.js')).checkResult(stage, plugin.name, result)
      return result
    } catch (error) {
      throw stamp(services.signal.aborted ? cancelled() : error, stage, registered)
    }
  }
}
