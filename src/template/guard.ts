import {templateError, type X402Error} from '../system/errors.js'
import {limitError, type Limits} from '../system/limits.js'
import {isGitFolderName} from '../system/paths.js'
import {foldPath, isInvalidOnWindows, isTooLong} from './names.js'
import type {Plan, PlannedFile} from './plan.js'

/** The writer's own folder inside a target that exists. */
export const JOURNAL_FOLDER = '.x402-journal'

/** Most paths: short, ASCII, and with no name that starts with a dot. Nothing below could object to one. */
const PLAIN_PATH = /^(?=.{1,255}$)\w[\w.-]*(?:\/\w[\w.-]*)*$/

const MOST_LINK_HOPS = 40
/** `a\b` is two names on Windows and one elsewhere, so the `..` after it ends up in different places. */
const SEPARATORS = [/\//, /[/\\]/]

type Warn = (message: string) => void
type EntryKind = 'file' | 'folder' | 'link'

function unsafePath(path: string, why: string, origin?: string): X402Error {
  return templateError({
    code: 'unsafe-path',
    message: `The path ${JSON.stringify(path)} ${why}.`,
    fix: 'Change the file name in the template, or the answer that goes into it.',
    file: origin,
  })
}

/** The path without empty and `.` parts. Throws if it could lead outside the project or into a `.git`. */
export function confinePath(path: string, origin?: string): string {
  if (PLAIN_PATH.test(path) && !/git/i.test(path)) return path
  // Backslashes count everywhere, so that a plan is as safe on Windows as where it was made.
  const parts = path.split(/[/\\]/)
  if (/^([/\\]|[a-z]:)/i.test(path) || parts.some((part) => /^\.\. *$/.test(part)))
    throw unsafePath(path, 'leads outside the project', origin)
  if (parts.some(isGitFolderName)) throw unsafePath(path, 'leads into a .git folder', origin)
  if (/\p{Cc}/u.test(path)) throw unsafePath(path, 'holds a control character', origin)
  const names = path.split('/').filter((name) => name !== '' && name !== '.')
  if (names.length === 0) throw unsafePath(path, 'names no file', origin)
  if (names.some(isTooLong)) throw unsafePath(path, 'has a name that is too long for a file system', origin)
  if (names[0]?.toLowerCase() === JOURNAL_FOLDER) throw unsafePath(path, 'is reserved by x402', origin)
  return names.join('/')
}

/** Follows the link as a file system would, through the plan's other links. */
function linkStaysInside(path: string, target: string, links: Map<string, string>, separator: RegExp): boolean {
  const position = path.split(separator).slice(0, -1)
  const ahead: string[] = []
  const follow = (next: string): boolean => {
    ahead.unshift(...next.split(separator))
    return !/^([/\\]|[a-z]:|$)/i.test(next)
  }
  if (!follow(target)) return false
  for (let hops = 0, name = ahead.shift(); name !== undefined; name = ahead.shift()) {
    if (name === '' || name === '.') continue
    if (isGitFolderName(name)) return false
    if (name === '..') {
      if (position.pop() === undefined) return false
      continue
    }
    const next = links.get(foldPath([...position, name].join('/')))
    if (next === undefined) position.push(name)
    else if (++hops > MOST_LINK_HOPS || !follow(next)) return false
  }
  return true
}

function withoutOuterLinks(files: PlannedFile[], warn: Warn): PlannedFile[] {
  const links = new Map<string, string>()
  for (const {path, link} of files) {
    if (link === undefined) continue
    if (links.has(foldPath(path))) throw unsafePath(path, 'is a link whose name differs from another only by case')
    links.set(foldPath(path), link)
  }
  return files.filter(({path, link}) => {
    if (link === undefined || SEPARATORS.every((it) => linkStaysInside(path, link, links, it))) return true
    warn(`Left out the link ${path}: its target, ${link}, is not inside the project.`)
    return false
  })
}

/** Refuses two entries in one place, and reports names that another system could not hold. */
function checkLayout(files: PlannedFile[], warn: Warn): void {
  const kinds = new Map<string, EntryKind>()
  const spellings = new Map<string, string>()

  const claim = (path: string, kind: EntryKind): boolean => {
    const earlier = kinds.get(path)
    if (earlier === 'folder' && kind === 'folder') return false
    const folded = foldPath(path)
    const twin = spellings.get(folded)
    // Where case is ignored, a folder's files would be written through a link of the same name.
    if (earlier || (twin && (kind === 'link' || kinds.get(twin) === 'link'))) {
      throw templateError({
        code: 'duplicate-path',
        message: `Two of the template's entries would both be written to ${path}.`,
        fix: 'Rename one of them, or give answers that tell them apart.',
      })
    }
    if (twin) warn(`${twin} and ${path} differ only by case or Unicode form, so they clash on macOS and Windows.`)
    if (isInvalidOnWindows(path.slice(path.lastIndexOf('/') + 1))) {
      if (process.platform === 'win32') throw unsafePath(path, 'is not allowed on Windows')
      warn(`${path} is not a valid name on Windows.`)
    }
    kinds.set(path, kind)
    spellings.set(folded, path)
    return true
  }

  for (const {path, directory, link} of files) {
    claim(path, link !== undefined ? 'link' : directory ? 'folder' : 'file')
    for (let end = path.lastIndexOf('/'); end > 0 && claim(path.slice(0, end), 'folder');) {
      end = path.lastIndexOf('/', end - 1)
    }
  }
}

/** Git takes any folder with these in it for a `.git`, and runs the programs that a `config` there names. */
function checkForRepositories(files: PlannedFile[], warn: Warn): void {
  const heads = files.filter(({path, directory}) => !directory && /(^|\/)HEAD$/i.test(path))
  if (heads.length === 0) return
  const present = new Set<string>()
  for (const {path} of files) {
    for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1)) present.add(foldPath(path.slice(0, end)))
  }
  for (const {path, origin} of heads) {
    const folder = path.slice(0, -'HEAD'.length)
    const has = (name: string): boolean => present.has(foldPath(folder + name))
    if (!has('commondir') && !(has('objects') && has('refs'))) continue
    if (folder === '') throw unsafePath(path, 'would make git take the project itself for a .git folder', origin)
    warn(`${folder} is laid out as a git repository. Read its config before you run git in that folder.`)
  }
}

/** The gate before the writer: whoever made the plan, what passes stays inside the project. Sorted by path. */
export function guardPlan(plan: Plan, limits: Limits, warn: Warn): Plan {
  if (plan.files.length > limits.entries) throw limitError(limits, 'entries', 'The number of files in the project')
  const files = plan.files.map((file) => {
    const path = confinePath(file.path)
    if (path.length > limits.depth && path.split('/').length > limits.depth + 1)
      throw limitError(limits, 'depth', `The nesting of ${path}`)
    return path === file.path ? file : {...file, path}
  })
  files.sort((a, b) => (a.path < b.path ? -1 : 1))
  checkLayout(files, warn)
  checkForRepositories(files, warn)
  return {files: withoutOuterLinks(files, warn)}
}
