import ignore, {type Ignore} from 'ignore'
import {type Location, templateError} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {CHEAP_GLOBS, hasManyStarsInAName, withinTimeLimit} from '../../../system/pattern.js'

/** True if the last rule that names this very path is a plain one, false if it has a `!`, undefined if none does. */
export type Matcher = (relative: string, isFolder: boolean) => boolean | undefined

const MAX_ALTERNATIVES = 1024
const MAX_BRACE_GROUPS = 64
const MAX_LENGTH = 4096

/** The first `{…}` that holds no other, passing over escapes and character classes. */
function innermostGroup(rule: string): {start: number; end: number} | undefined {
  let start: number | undefined
  for (const {0: token, index} of rule.matchAll(/\\.|\[[^[\]]+\]|[{}]/g)) {
    if (token === '{') start = index
    else if (token === '}' && start !== undefined) return {start, end: index}
  }
  return undefined
}

/** Rust's gitignore rules know `*.{png,jpg}`, which git's own do not. */
function expandAlternatives(rule: string, at: Location): string[] {
  const refuse = (message: string): never => {
    throw templateError({code: 'invalid-glob', message, fix: 'Split it into simpler patterns.', ...at})
  }
  if (rule.length > MAX_LENGTH || rule.split('{').length - 1 > MAX_BRACE_GROUPS)
    refuse(`The pattern that starts with ${rule.slice(0, 40)} is too long or has too many braces.`)
  const rules = new Set([rule])
  for (const pending of rules) {
    const group = innermostGroup(pending)
    if (!group) continue
    for (const part of pending.slice(group.start + 1, group.end).split(/(?<!\\),/)) {
      rules.add(pending.slice(0, group.start) + part + pending.slice(group.end + 1))
    }
    if (rules.size > MAX_ALTERNATIVES) refuse(`The pattern ${rule} has too many alternatives.`)
  }
  return [...rules].filter((expanded) => !innermostGroup(expanded))
}

export function createMatcher(lines: readonly string[], limits: Limits, at: Location = {}): Matcher {
  let length = 0
  const rules = lines.flatMap((line) => {
    const expanded = line === '' || line.startsWith('#') ? [] : expandAlternatives(line, at)
    length += expanded.join('\n').length
    if (length > limits.manifest_bytes)
      throw limitError(limits, 'manifest_bytes', 'The size of the file patterns, written out,', at)
    return expanded
  })
  const byDepth = new Map<number, Ignore>()
  // A word that each rule's matches must hold. Most paths hold none, and the library is slow to say so.
  const words = rules.map((rule) => /^[!/*]*([\w.-]*)/.exec(rule)?.[1] ?? '')
  const match: Matcher = (relative, isFolder) => {
    if (!words.some((word) => relative.includes(word))) return undefined
    const depth = relative.split('/').length
    let judge = byDepth.get(depth)
    if (!judge) {
      // The library lets an ignored folder speak for all that is in it. Clearing the levels above leaves the path alone.
      const levelsAbove = Array.from({length: depth - 1}, (_, level) => `!/${'*/'.repeat(level + 1)}`)
      judge = ignore({ignorecase: false, allowRelativePaths: true}).add([...rules, ...levelsAbove])
      byDepth.set(depth, judge)
    }
    const {ignored, unignored} = judge.test(isFolder ? `${relative}/` : relative)
    return ignored || unignored ? ignored : undefined
  }
  // A timer for each match is costly, and only many rules, or one with many stars, can take long.
  const isCheap = (rule: string): boolean => rule.split(/\*+/).length <= 4 && !hasManyStarsInAName(rule)
  if (rules.length <= CHEAP_GLOBS && rules.every(isCheap)) return match
  return (relative, isFolder) => withinTimeLimit(() => match(relative, isFolder), limits, 'Matching file patterns', at)
}

/** The rule closest to the file decides. So, unlike in git, a `!` can pick a file out of a folder that matches. */
export function matchingFileOrFolder(matcher: Matcher): (file: string) => boolean {
  const folders = new Map<string, boolean>()
  const isInMatch = (entry: string): boolean => {
    const folder = entry.slice(0, Math.max(0, entry.lastIndexOf('/')))
    if (folder !== '' && !folders.has(folder)) folders.set(folder, matcher(folder, true) ?? isInMatch(folder))
    return folders.get(folder) ?? false
  }
  return (file) => matcher(file, false) ?? isInMatch(file)
}
