import path from 'node:path'
import {createRustLiquid} from '../../../engines/liquid/rust.js'
import type {Services} from '../../../pipeline/contract.js'
import type {Problem} from '../../../system/errors.js'
import type {Template} from '../../../template/model.js'
import {settleDestinations} from './destinations.js'
import {listFiles, type Place} from './files.js'
import {findManifest} from './locate.js'
import {type Manifest, readManifest} from './manifest.js'
import {readPlaceholders} from './placeholders.js'
import {refuseRhai} from './rhai.js'
import {BUILT_INS, buildVariables, NAME_QUESTION} from './variables.js'
import {checkVersion} from './version.js'

function checkManifest(manifest: Manifest): Problem[] {
  const problems = [...manifest.problems, ...checkVersion(manifest), ...refuseRhai(manifest)]
  if (manifest.settings.include && manifest.settings.exclude) {
    problems.push({
      severity: 'warning',
      code: 'include-and-exclude',
      message: 'template.exclude has no effect, since template.include is given too.',
      fix: 'Keep one list. In include, a pattern that starts with "!" leaves files out.',
      ...manifest.locate('template', 'exclude'),
    })
  }
  return problems
}

/** Reads one template, whose folder is settled, into the neutral model. */
export async function readTemplate(place: Place, services: Services): Promise<Template> {
  const {limits, log, options} = services
  const file = findManifest(place)
  const manifest = file === undefined ? undefined : await readManifest(file, place.root, limits)
  const {questions = [], problems = []} = manifest ? readPlaceholders(manifest, ['placeholders'], limits) : {}
  const settings = manifest?.settings ?? {}
  const inPlace = settings.init === true
  const engine = createRustLiquid({limits, clock: options.clock, warn: (message) => log.warn(message)})
  return {
    format: 'cargo-generate',
    root: place.root,
    metadata: {name: path.basename(place.root)},
    questions: [NAME_QUESTION, ...questions],
    nameQuestion: NAME_QUESTION.name,
    builtIns: BUILT_INS,
    inPlace,
    git: settings.vcs?.toLowerCase() !== 'none',
    engine,
    problems: manifest ? [...checkManifest(manifest), ...problems] : [],
    variables: (answers) => buildVariables(answers, inPlace, services),
    files(variables) {
      // An engine remembers the unset variables it has met, so a look ahead at the names gets one of its own.
      const lookAhead = createRustLiquid({limits, clock: options.clock, warn: () => undefined})
      return settleDestinations(listFiles(place, settings, limits), variables, lookAhead, log)
    },
    async inspect() {
      const {inspectCargoTemplate} = await import('./inspect.js')
      return inspectCargoTemplate({place, manifest, questions, engine}, limits)
    },
  }
}
