import {quoteWord} from '../system/shell-words.js'
import {oneLine} from '../template/invocation.js'

/** Shorter ones would match ordinary words. */
const SHORTEST_TRACEABLE = 4
/** How many letters and digits a secret, or one of its lines, needs in order to be known by them alone. */
const SHORTEST_SKELETON = 8
const MASK = '***'

/** The letters and digits of a text in one case, each with where it stood. Case filters and quoting leave these alone. */
function skeletonOf(text: string): {letters: string; spans: [start: number, end: number][]} {
  let letters = ''
  const spans: [number, number][] = []
  for (const {0: character, index} of text.matchAll(/[\p{L}\p{N}]/gu)) {
    letters += character.toUpperCase()
    while (spans.length < letters.length) spans.push([index, index + character.length])
  }
  return {letters, spans}
}

function maskSkeleton(text: string, wanted: string): string {
  const {letters, spans} = skeletonOf(text)
  let [masked, done] = ['', 0]
  for (let at = letters.indexOf(wanted); at !== -1; at = letters.indexOf(wanted, at + wanted.length)) {
    masked += text.slice(done, spans[at]?.[0]) + MASK
    done = spans[at + wanted.length - 1]?.[1] ?? text.length
  }
  return masked + text.slice(done)
}

const inJson = (value: string): string => JSON.stringify(value).slice(1, -1)
const HTML_ESCAPES: Record<string, string> = {'&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;'}

/** The value as a template's filters spell it, and each of those as messages and commands quote it. */
function spellingsOf(value: string): string[] {
  const bytes = Buffer.from(value)
  const inUrl = encodeURIComponent(bytes.toString())
  return [
    ...[value, value.toUpperCase(), value.toLowerCase(), inJson(value), bytes.toString('base64')],
    ...[inUrl, inUrl.replaceAll('%20', '+'), new URLSearchParams({'': value}).toString().slice(1)],
    value.replaceAll(/[&<>"']/g, (character) => HTML_ESCAPES[character] ?? character),
  ].flatMap((spelling) => [spelling, inJson(spelling), oneLine(spelling), quoteWord(spelling)])
}

function maskAll(text: string, values: Iterable<string>): string {
  // The longest first, or one that lies within another would leave the rest of that one to be read.
  const longestFirst = (texts: string[]): string[] => [...new Set(texts)].sort((a, b) => b.length - a.length)
  const spellings = [...values].flatMap(spellingsOf)
  // A diff or the tail of a log may show only some lines of a key.
  const lines = [...values].flatMap((value) => value.split('\n'))
  const skeletons = [...spellings, ...lines].map((it) => skeletonOf(it).letters)
  const exact = longestFirst(spellings).reduce((masked, spelling) => masked.replaceAll(spelling, MASK), text)
  return longestFirst(skeletons.filter(({length}) => length >= SHORTEST_SKELETON)).reduce(maskSkeleton, exact)
}

/** The secret answers of a run, so that nothing we show or store repeats them. */
export class Secrets {
  private readonly values = new Set<string>()
  private readonly defaults = new Set<unknown>()

  add(value: unknown): void {
    if (typeof value === 'string' && value.length >= SHORTEST_TRACEABLE) this.values.add(value)
  }

  /** Notes a value that the template chose for a secret. */
  addDefault(value: unknown): void {
    this.defaults.add(value)
  }

  /** For all that is shown. */
  readonly redact = (text: string): string => maskAll(text, this.values)

  /** For what the user is asked to agree to, where a template could hide part of a command by calling it a secret. */
  readonly redactUsersOwn = (text: string): string =>
    maskAll(
      text,
      [...this.values].filter((value) => !this.defaults.has(value)),
    )

  /** Only the secrets themselves, bare or in quotes. The hashes in records depend on exactly this. */
  readonly blank = (text: string): string =>
    [...this.values].reduce((masked, value) => masked.replaceAll(value, MASK).replaceAll(inJson(value), MASK), text)
}
