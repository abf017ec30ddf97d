import {Context, type Liquid, toValue} from 'liquidjs'
import type {Budget} from '../../budget.js'

type Limiters = NonNullable<ConstructorParameters<typeof Context>[3]>

/** Shared by a rendering and the partials it renders. */
export interface Rendering {
  budget: Budget
  depth: number
  /** liquidjs reports allocations by one number: characters inside a text filter, list items elsewhere. */
  inFilter: boolean
}

function limitersOf(rendering: Rendering, liquid: Liquid): Limiters {
  const {budget} = rendering
  const use = (count: number): void => {
    if (!(count > 0)) return
    if (rendering.inFilter) budget.build(count)
    else budget.step(count)
  }
  // liquidjs does not export its Limiter class, whose private fields keep a stand-in from type-checking.
  return {liquid, memoryLimit: {use, check: use}, renderLimit: {check: () => budget.step()}} as unknown as Limiters
}

/** A liquidjs context that spends our budget and sees only the data it was given. */
export class GuardedContext extends Context {
  constructor(
    variables: object,
    private readonly engine: Liquid,
    readonly rendering: Rendering,
  ) {
    super(variables, engine.options, {sync: true}, limitersOf(rendering, engine))
  }

  override spawn(scope: object = {}): Context {
    return new GuardedContext(scope, this.engine, this.rendering)
  }

  override readProperty(...[owner, key]: Parameters<Context['readProperty']>): unknown {
    // The lookup of an unknown name ends at the globals, where `size` would count as 0.
    if (owner === this.globals) return undefined
    const name: unknown = toValue(key)
    const inherited =
      typeof name === 'string' && name in Object.prototype && !Object.hasOwn(Object(owner) as object, name)
    return inherited ? undefined : super.readProperty(owner, key)
  }
}

export function renderingOf(context: Context): Rendering {
  return (context as GuardedContext).rendering
}

/** The value at a path, or undefined, with no complaint. */
export function peek(context: Context, path: string[]): unknown {
  const {strictVariables} = context
  context.strictVariables = false
  const value: unknown = context.getSync(path)
  context.strictVariables = strictVariables
  return value
}

export function textOfValue(value: unknown): string {
  const plain: unknown = toValue(value)
  if (Array.isArray(plain)) return plain.map(textOfValue).join('')
  if (plain === undefined || plain === null) return ''
  if (typeof plain === 'string' || typeof plain === 'number' || typeof plain === 'boolean') return String(plain)
  throw new Error('a table is no text, so name one of its keys or quote it with "| json"')
}
