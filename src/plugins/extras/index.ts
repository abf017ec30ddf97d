import type {Plugin} from '../../pipeline/contract.js'
import type {Extras} from '../../template/model.js'

export function wantsExtras({license, ci, gitignore}: Extras = {}): boolean {
  return [license, ci, gitignore].some((it) => it !== undefined)
}

/** `--license`, `--ci` and `--gitignore`, for a template of any format. It comes before the formats. */
export const extrasPlugin: Plugin = {
  name: 'x402:extras',

  // Only looks at the flags, so that a slip in one is reported before any question.
  async validate(_input, {options}) {
    if (wantsExtras(options)) (await import('./check.js')).checkExtras(options)
    return undefined
  },

  async render({template}, context) {
    if (!wantsExtras(context.options) && !wantsExtras(template.extras)) return undefined
    const plan = await context.next()
    return (await import('./add.js')).addExtras(plan, template, context)
  },
}
