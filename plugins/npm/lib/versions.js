import semver from 'semver'

/**
 * @typedef {object} Release
 * @property {string} version
 * @property {string} [deprecated]
 * @property {{node?: string}} [engines]
 * @property {{tarball?: string, integrity?: string, shasum?: string}} [dist]
 */

/** @typedef {{versions?: Record<string, Release>, 'dist-tags'?: Record<string, string>}} Packument */

const LOOSE = {loose: true}

/**
 * 0 is best. Running on this Node counts for more than not being deprecated.
 * @param {Release} release
 */
function drawbacks({engines, deprecated}) {
  const runsHere = !engines?.node || semver.satisfies(process.version, engines.node, {includePrerelease: true})
  return (runsHere ? 0 : 2) + (deprecated ? 1 : 0)
}

/**
 * What `npm install` would take: the default tag's release if it fits and has no drawback, else the best and highest.
 * @param {Packument} packument
 * @param {string} wanted A version, a range or a dist-tag.
 * @param {string} defaultTag
 * @returns {Release | undefined}
 */
export function pickRelease(packument, wanted, defaultTag) {
  const releases = Object.values(packument.versions ?? {})
  const tagged = (/** @type {string} */ tag) => releases.find((it) => it.version === packument['dist-tags']?.[tag])
  if (semver.validRange(wanted, LOOSE) === null) return tagged(wanted)
  const fits = (/** @type {Release} */ {version}) => semver.satisfies(version, wanted, LOOSE)
  const usual = tagged(defaultTag)
  if (usual && (wanted === '*' || fits(usual)) && drawbacks(usual) === 0) return usual
  return releases
    .filter(fits)
    .sort((a, b) => drawbacks(a) - drawbacks(b) || semver.rcompare(a.version, b.version, LOOSE))[0]
}

/** @param {Packument} packument */
export function describeChoices(packument) {
  const versions = Object.keys(packument.versions ?? {}).filter((version) => semver.valid(version))
  if (versions.length === 0) return 'It has no published version.'
  const tags = Object.keys(packument['dist-tags'] ?? {}).join(', ') || 'none'
  return `Its newest versions are ${semver.rsort(versions).slice(0, 5).join(', ')}. Its tags: ${tags}.`
}
