import {distance} from 'fastest-levenshtein'

const fold = (name: string): string => name.toLowerCase().replaceAll(/[-_\s]/g, '')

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
