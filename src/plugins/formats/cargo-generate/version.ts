import satisfies from 'semver/functions/satisfies.js'
import type {Problem} from '../../../system/errors.js'
import type {Manifest} from './manifest.js'

/** The release of cargo-generate whose behaviour this format follows. */
const FOLLOWED_VERSION = '0.26.0'

const COMPARATOR = /^(>=|<=|[=><~^])?\s*([*xX]|\d+(?:\.[*xX](?:\.[*xX])?|\.\d+(?:\.[*xX]|\.\d+(?:[-+][\w.+-]+)?)?)?)$/

/** Cargo's requirement as an npm range; undefined if it is none. Commas join, and a bare version means `^`. */
function toRange(requirement: string): string | undefined {
  const comparators = requirement.split(',').map((part) => {
    const [, operator, version] = COMPARATOR.exec(part.trim()) ?? []
    return version && (operator ?? (/^[\d.]*[*xX]/.test(version) ? '' : '^')) + version
  })
  return comparators.every(Boolean) ? comparators.join(' ') : undefined
}

export function checkVersion(manifest: Manifest): Problem[] {
  const requirement = manifest.settings.cargo_generate_version
  if (requirement === undefined) return []
  const range = toRange(requirement)
  if (range !== undefined && satisfies(FOLLOWED_VERSION, range)) return []
  const facts =
    range === undefined
      ? {
          code: 'invalid-value',
          message: `template.cargo_generate_version is "${requirement}", which is no Cargo version requirement.`,
          fix: 'Write one such as ">=0.10.0", or several with commas between them.',
        }
      : {
          code: 'version-unsupported',
          message: `The template asks for cargo-generate ${requirement}, and x402 follows ${FOLLOWED_VERSION}.`,
          fix: `Pick another revision of the template with --ref, or let its requirement take in ${FOLLOWED_VERSION}.`,
        }
  return [{severity: 'error', ...facts, ...manifest.locate('template', 'cargo_generate_version')}]
}
