import type {Span} from './characters.js'
import {Range} from './values.js'

/** A negative index counts from the end. Undefined when there is no such item. */
export function positionOf(length: number, index: bigint): number | undefined {
  const position = Number(index) + (index < 0n ? length : 0)
  return position >= 0 && position < length ? position : undefined
}

/** The part that a range, or a start and a count, picks. What lies outside is cut off. */
export function spanOf(length: number, from: bigint | Range, count?: bigint): Span {
  const clamp = (position: number, least = 0): number => Math.max(least, Math.min(position, length))
  if (from instanceof Range) {
    const start = clamp(Number(from.start))
    return [start, clamp(Number(from.stop), start)]
  }
  const start = clamp(Number(from) + (from < 0n ? length : 0))
  return [start, count === undefined ? length : clamp(start + Number(count), start)]
}
