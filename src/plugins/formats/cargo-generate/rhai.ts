import type {Location, Problem} from '../../../system/errors.js'
import type {Manifest} from './manifest.js'

/** Stands among the hooks for the `rustfmt` step, and is no script. */
const FORMAT_HOOK = 'fmt'

function needsRhai(what: string, at: Location): Problem {
  return {
    severity: 'error',
    code: 'rhai-unsupported',
    message: `${what} needs Rhai, which x402 cannot run.`,
    fix: 'Use cargo-generate for this template, or rewrite that part with Liquid tags.',
    ...at,
  }
}

/** Every hook script and conditional block. To pass over one would give a project that its author never meant. */
export function refuseRhai(manifest: Manifest): Problem[] {
  const hooks = ['init', 'pre', 'post'].flatMap((stage) => {
    const scripts = manifest.table('hooks')[stage]
    return (Array.isArray(scripts) ? (scripts as unknown[]) : []).flatMap((script, index) =>
      typeof script === 'string' && script !== FORMAT_HOOK
        ? [needsRhai(`The ${stage} hook ${script}`, manifest.locate('hooks', stage, index))]
        : [],
    )
  })
  const conditionals = Object.keys(manifest.table('conditional')).map((condition) =>
    needsRhai(`The condition '${condition}'`, manifest.locate('conditional', condition)),
  )
  return [...hooks, ...conditionals]
}
