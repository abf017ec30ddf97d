// The npm parser misreads two things that the Rust crate accepts. Both are hidden from it behind lone surrogates,
// which no UTF-8 file can hold.

/** In `"\\"`, the parser would take the last backslash to escape the quote. */
const BACKSLASH = '\uDC00'
/** In `{"a":{{b}}}`, it would take the three braces for one token. */
const GAP = '\uDC01'

const TAG_BEFORE_BRACE = /(?<!\{)\{\{[^{}]*\}\}(?=\})/g
const STAND_INS = /(?<![\uD800-\uDBFF])[\uDC00\uDC01]/g

function maskBackslashes(run: string): string {
  return run.endsWith('"') && run.length % 2 === 1 ? `${BACKSLASH.repeat(run.length - 1)}"` : run
}

export function mask(text: string): string {
  return text.replaceAll(/\\+"?/g, maskBackslashes).replaceAll(TAG_BEFORE_BRACE, `$&${GAP}`)
}

export function unmask(text: string): string {
  return text.replaceAll(STAND_INS, (standIn) => (standIn === GAP ? '' : '\\'))
}
