import {createCookiecutterJinja} from '../../src/engines/jinja/cookiecutter.ts'
import {ANSWERS, FILES} from '../../test/engines/jinja.cases.js'
import {clock, inspectAndRender, limits, once, templateFolder, variables} from '../fixtures.js'
import {JINJA} from '../jinja.js'

/** An input that starts with this is read with `_jinja2_env_vars` that change how space is handled. */
const TRIMMED = '~'
const TRIMMING = {trim_blocks: true, lstrip_blocks: true, keep_trailing_newline: false, newline_sequence: '\r\n'}
const enginesIn = once((folder) => {
  const options = {root: templateFolder(folder, FILES), limits, clock, seed: 'seed'}
  return [createCookiecutterJinja(options), createCookiecutterJinja({...options, settings: TRIMMING})]
})

export default {
  ...JINJA,
  grammar: {...JINJA.grammar, start: ['{{ <operation> }}', '<body>', '<body>', `${TRIMMED}<body>`]},
  run(text, probe) {
    const engine = enginesIn(probe.folder)[Number(text.startsWith(TRIMMED))]
    return inspectAndRender(engine, text, {...variables(), cookiecutter: structuredClone(ANSWERS)}, probe)
  },
}
