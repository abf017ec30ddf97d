/** A word as one would type it in a shell. For showing only: we never hand a line to a shell. */
export function quoteWord(word: string): string {
  if (/^[\w./-]+$/.test(word) || /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word)) return word
  if (process.platform === 'win32') return `"${word.replaceAll('"', '""')}"`
  return `'${word.replaceAll("'", `'\\''`)}'`
}
