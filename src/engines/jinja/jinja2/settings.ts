import {templateError} from '../../../system/errors.js'
import {didYouMean} from '../../../system/nearest.js'

const DEFAULTS = {
  block_start_string: '{%',
  block_end_string: '%}',
  variable_start_string: '{{',
  variable_end_string: '}}',
  comment_start_string: '{#',
  comment_end_string: '#}',
  newline_sequence: '\n',
  trim_blocks: false,
  lstrip_blocks: false,
  keep_trailing_newline: true,
}

export type Settings = typeof DEFAULTS

/** They tune Jinja2's speed and leave its output alone. */
const WITHOUT_EFFECT = ['optimized', 'cache_size', 'auto_reload']
const ONLY_WHEN_OFF = ['autoescape', 'line_statement_prefix', 'line_comment_prefix', 'finalize', 'enable_async']

export function readSettings(written: Record<string, unknown> = {}): Settings {
  const settings: Record<string, unknown> = {...DEFAULTS}
  for (const [name, value] of Object.entries(written)) {
    const kind = typeof settings[name]
    if (kind === 'boolean') settings[name] = Boolean(value)
    else if (kind === 'string' && typeof value === 'string' && value !== '') settings[name] = value
    else if (!WITHOUT_EFFECT.includes(name) && !(ONLY_WHEN_OFF.includes(name) && !value)) {
      throw templateError({
        code: 'jinja-unsupported',
        message: `x402 cannot honour the Jinja setting ${name} = ${JSON.stringify(value)}.`,
        fix: `${kind === 'string' ? '' : didYouMean(name, Object.keys(DEFAULTS))}Correct it in _jinja2_env_vars, or take it out.`,
        file: 'cookiecutter.json',
      })
    }
  }
  return settings as Settings
}
