import {distance} from 'fastest-levenshtein'

const fold = (name: string): string =>
  name
    .normalize('NFC')
    .toLowerCase()
    .replaceAll(/[-_\s]/g, '')

/** Underscores in front are kept, since they mark a name as private. */
const spellingOf = (name: string): string => `${/^_*/.exec(name.trim())?.[0]}${fold(name)}`

/** The candidate that is `word`, or else the only one that differs from it by just case, spaces, `-` and `_`. */
export function spelledAlike<Word extends string>(word: string, candidates: readonly Word[]): Word | undefined {
  if (candidates.includes(word as Word)) return word as Word
  const spelling = spellingOf(word)
  const [first, ...others] = new Set(candidates.filter((candidate) => spellingOf(candidate) === spelling))
  return others.length === 0 ? first : undefined
}

/** The candidates that `word` could be a slip for, closest first. */
export function nearest(word: string, candidates: Iterable<string>, count = 1): string[] {
  const typed = fold(word)
  const tolerance = Math.max(2, Math.floor(typed.length / 3))
  return [...new Set(candidates)]
    .map((candidate) => {
      const folded = fold(candidate)
      const gap = distance(typed, folded)
      const contains = Math.min(typed.length, folded.length) >= 3 && (folded.includes(typed) || typed.includes(folded))
      return {candidate, gap, close: contains || (gap <= tolerance && gap < Math.max(typed.length, folded.length))}
    })
    .filter(({close}) => close)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, count)
    .map(({candidate}) => candidate)
}

/** `Did you mean "x"? ` with its trailing space, or nothing, to start a fix with. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const [match] = nearest(word, candidates)
  return match === undefined ? '' : `Did you mean "${match}"? `
}
