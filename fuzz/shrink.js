/** Cuts ever smaller pieces out of `text` for as long as it still fails, in at most `tries` runs. */
export async function shrink(text, stillFails, tries) {
  for (let size = Math.ceil(text.length / 2); size > 0; size = size > 8 ? Math.ceil(size / 2) : size - 1) {
    for (let at = 0; at < text.length;) {
      if (tries-- === 0) return text
      const shorter = (text.slice(0, at) + text.slice(at + size)).toWellFormed()
      if (await stillFails(shorter)) text = shorter
      else at += size > 8 ? size : 1
    }
  }
  return text
}
