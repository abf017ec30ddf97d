export function hasTags(text: string): boolean {
  return /\{[{%]/.test(text)
}

const BLOCK = 256

function breaksIn(part: string): number {
  let count = 0
  for (let at = part.indexOf('\n'); at !== -1; at = part.indexOf('\n', at + 1)) count++
  return count
}

/** Like `lineAt`, for asking about one text many times. It notes blocks, since a text may be nothing but lines. */
export function lineFinder(text: string): (offset: number) => number {
  const firstLines = [1]
  return (offset) => {
    const block = Math.floor(Math.min(offset, text.length) / BLOCK)
    for (let known = firstLines.length; known <= block; known++)
      firstLines.push((firstLines.at(-1) ?? 1) + breaksIn(text.slice((known - 1) * BLOCK, known * BLOCK)))
    return (firstLines[block] ?? 1) + breaksIn(text.slice(block * BLOCK, offset))
  }
}

const STRETCH = 65_536

/** Replaces line endings a stretch at a time: at once, each would take many times its own memory. */
export function replaceEndings(text: string, endings: RegExp, ending: string): string {
  if (ending === '\n' && !text.includes('\r')) return text
  let result = ''
  for (let start = 0, end; start < text.length; start = end) {
    end = start + STRETCH + Number(text.startsWith('\r\n', start + STRETCH - 1))
    result += text.slice(start, end).split(endings).join(ending)
  }
  return result
}
