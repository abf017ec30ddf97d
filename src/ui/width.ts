import stringWidth from 'string-width'

/** In a terminal's columns. Measuring by Unicode's rules is slow, and most text has no need of it. */
export const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text))

/** The offsets of the spaces at which `text` has to break. A path or a quoted x402 command stays whole, to be copied. */
export function breaksIn(text: string, columns: number, indent: number): Set<number> {
  const breaks = new Set<number>()
  let used = 0
  for (const {0: token, 1: word, index} of text.matchAll(/\n| ?((?:"x402 [^"\n]{1,60}"|[^ \n])+)| /g)) {
    used = token === '\n' ? 0 : used + widthOf(token)
    if (used <= columns || word === undefined || word === token || used - widthOf(token) <= indent) continue
    breaks.add(index)
    used = indent + widthOf(word)
  }
  return breaks
}

export function cut(text: string, width: number): string {
  if (widthOf(text) <= width) return text
  const characters = [...text].slice(0, width - 1)
  while (widthOf(characters.join('')) > width - 1) characters.pop()
  return `${characters.join('')}…`
}
