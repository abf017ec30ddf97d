/** @import {Instance} from './instance.js' */

/**
 * @typedef {object} Address
 * @property {string[]} path Groups and project and, unless `tree` is set, perhaps a folder.
 * @property {string[]} [tree] What follows `/-/tree/`: a ref, then perhaps a folder.
 * @property {string} [ref] What follows `#`.
 */

const NAME = /^(?!\.+$)[\w.+-]+$/
const ARCHIVE = /\.(zip|tar|tar\.gz|tgz)$/i

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/**
 * @param {string} text `group/project[/folder]` or `group/project/-/tree/ref[/folder]`.
 * @param {string} ref
 * @returns {Address | undefined}
 */
function readPath(text, ref) {
  const parts = text.split('/').filter(Boolean)
  const dash = parts.indexOf('-')
  const path = dash < 0 ? parts : parts.slice(0, dash)
  if (path.length < 2 || !path.slice(0, 2).every((part) => NAME.test(part))) return undefined
  if (dash < 0) return {path, ref: ref || undefined}
  const [page, ...tree] = parts.slice(dash + 1)
  return page === 'tree' && tree.length > 0 ? {path, tree, ref: ref || undefined} : undefined
}

/** @param {string} spec It starts with `gl:`. */
export function readShorthand(spec) {
  const [path = '', ...fragment] = spec.slice('gl:'.length).split('#')
  return readPath(path, fragment.join('#'))
}

/**
 * Leaves other hosts, archives and URLs with a login of their own to the built-in sources.
 * @param {string} spec
 * @param {Instance} instance
 */
export function readUrl(spec, {base}) {
  if (!URL.canParse(spec)) return undefined
  const {origin, pathname, username, password, hash} = new URL(spec)
  const page = origin + pathname
  if (username || password || !page.startsWith(`${base}/`) || page.startsWith(`${base}/api/`)) return undefined
  return ARCHIVE.test(pathname) ? undefined : readPath(decode(page.slice(base.length)), decode(hash.slice(1)))
}
