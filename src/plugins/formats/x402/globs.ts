import picomatch from 'picomatch'
import type {KeyPath} from '../../../system/documents/document.js'
import {hasManyStarsInAName} from '../../../system/pattern.js'
import type {Manifest} from './manifest.js'

export const LIQUID_ENDING = '.liquid'

export interface Glob {
  /** As the author wrote it. */
  source: string
  at: KeyPath
  /** What it stands for, in the syntax that globby and picomatch share. */
  patterns: string[]
  /** It has enough wildcards to take very long over an unlucky name. */
  isCostly: boolean
  matches(path: string): boolean
  /** Whether it covers all that is in `folder`. */
  swallows(folder: string): boolean
}

export interface GlobOptions {
  /** `*.png` means in every folder. */
  endingsAnywhere?: boolean
  /** `README.md` also means `README.md.liquid`. */
  twins?: boolean
}

const TAGS = /\{\{[^/]*?\}\}|\{%[^/]*?%\}/g
const MAX_BRACE_GROUPS = 4
const MAX_ALTERNATIVES = 40
const MAX_LENGTH = 1024
const CHEAP_WILDCARDS = 4

/** Brackets and not backslashes, which globby misreads in the folders at a pattern's start. */
function escapeLiterals(glob: string): string {
  const escapeTag = (tag: string): string => tag.replaceAll(/[[\]*!^]/g, '?').replaceAll(/[{},]/g, '[$&]')
  return glob.replaceAll(TAGS, escapeTag).replaceAll(/[()|"'`]/g, '[$&]')
}

function tidy(source: string): string {
  return source
    .replaceAll('\\', '/')
    .replaceAll(/(?<=^|\/)\.\/+/g, '')
    .replace(/\/+$/, '')
    .replace(/^\.?$/, '**')
}

function findFault(source: string): string | undefined {
  if (source.length > MAX_LENGTH) return 'is too long'
  const glob = source.replaceAll('\\', '/').replaceAll(TAGS, 'tag')
  const count = (character: string): number => glob.split(character).length - 1
  if (/^\/|^[a-z]:\/|(^|[/{,])\.\.($|[/,}])/i.test(glob)) return 'leads outside the template'
  if (glob.startsWith('!')) return 'starts with "!", which only files.include allows'
  if (count('{') !== count('}') || count('[') > count(']')) return 'has a bracket or brace that is not closed'
  if (/\{[^}]*\.\./.test(glob)) return 'has ".." in braces'
  if (count('{') > MAX_BRACE_GROUPS || count(',') > MAX_ALTERNATIVES) return 'has too many alternatives'
  return glob.includes('\0') ? 'holds a NUL character' : undefined
}

/** Wildcards stop at a line break, so a name with one would be lost. No name holds the NUL that stands in for it. */
export function hideLineBreaks(name: string): string {
  return name.replaceAll(/[\n\r\u2028\u2029]/g, (character) => `\0${character.charCodeAt(0)};`)
}

export function showLineBreaks(name: string): string {
  return name.replaceAll(/\0(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)))
}

export const patternsOf = (globs: Glob[]): string[] => globs.flatMap(({patterns}) => patterns)

function matcherOf(patterns: string[]): (path: string) => boolean {
  // A word that every match must hold. Most paths lack it, and most runs then never compile the glob.
  const word = /^(?:\*\*\/)?\*?([\w.-]+)(?=$|[/*])/.exec(patterns[0] ?? '')?.[1] ?? ''
  let matcher: picomatch.Matcher | undefined
  return (path) =>
    patterns.length > 0 && path.includes(word) && (matcher ??= picomatch(patterns, {dot: true}))(hideLineBreaks(path))
}

export function compileGlob(source: string, at: KeyPath, {endingsAnywhere, twins}: GlobOptions): Glob {
  const written = tidy(source)
  let glob = escapeLiterals(written).replace(/(^|\/)\*\*$/, '$1**/*')
  if (endingsAnywhere && /^\*\.[^/]+$/.test(glob)) glob = `**/${glob}`
  const patterns = [glob]
  const mayNameFolder = !glob.split('/').at(-1)?.includes('*') || /[/\\]$/.test(source)
  // `build/**` would also match a file named `build`.
  if (mayNameFolder && !glob.endsWith('**/*')) patterns.push(`${glob}/**/*`)
  if (twins && !glob.endsWith('*')) patterns.push(glob + LIQUID_ENDING)
  const bare = written.replaceAll(TAGS, '')
  const isCostly = (bare.match(/\*+|[{+]/g)?.length ?? 0) > CHEAP_WILDCARDS || hasManyStarsInAName(bare)
  const trees = patterns.filter((pattern) => pattern.endsWith('**/*')).map((pattern) => pattern.slice(0, -2))
  return {source, at, patterns, isCostly, matches: matcherOf(patterns), swallows: matcherOf(trees)}
}

/** Compiles the glob at `at`, or reports why it cannot be used. */
export function readGlob(manifest: Manifest, at: KeyPath, source: string, options: GlobOptions): Glob[] {
  // The schema reports an item that is empty or is no text.
  if (source === '') return []
  const fault = findFault(source)
  if (!fault) return [compileGlob(source, at, options)]
  manifest.report(at, {
    code: 'invalid-glob',
    message: `The glob "${source}" ${fault}.`,
    fix: 'Write it relative to the template\'s folder, such as "src/**" or "*.{png,ico}".',
  })
  return []
}
