// Rhai counts in code points and JavaScript in UTF-16 units. These convert without making an array of the text.

const SURROGATE = /[\uD800-\uDBFF]/

const widthAt = (text: string, offset: number): number => ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1)

export function countCharacters(text: string): number {
  if (!SURROGATE.test(text)) return text.length
  let count = 0
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) count++
  return count
}

export function offsetOf(text: string, characters: number): number {
  if (!SURROGATE.test(text)) return Math.min(characters, text.length)
  let offset = 0
  for (let count = 0; count < characters && offset < text.length; count++) offset += widthAt(text, offset)
  return offset
}

export function sliceCharacters(text: string, [start, end]: Span): string {
  return text.slice(offsetOf(text, start), offsetOf(text, end))
}

export function replaceCharacters(text: string, [start, end]: Span, replacement: string): string {
  return text.slice(0, offsetOf(text, start)) + replacement + text.slice(offsetOf(text, end))
}

export type Span = [start: number, end: number]
