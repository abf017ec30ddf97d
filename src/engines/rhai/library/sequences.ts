import {countCharacters, sliceCharacters} from '../characters.js'
import {Fault} from '../errors.js'
import {spanOf} from '../positions.js'
import {Char, Range, Sequence} from '../values.js'
import type {Call, Package} from './native.js'

export function* charactersOf(text: string): Generator<Char> {
  for (const char of text) yield new Char(char)
}

export function* steps<Kind extends bigint | number>(start: Kind, stop: Kind, step: Kind): Generator<Kind> {
  // Both sides of the sum are of one kind, which TypeScript cannot follow.
  for (let at = start; step > 0 ? at < stop : at > stop; at = ((at as number) + (step as number)) as Kind) yield at
}

function stepped(_: Call, start: bigint | number, stop: bigint | number, step: bigint | number): Sequence {
  if (Number(step) === 0) throw new Fault('Arithmetic', 'The step of a range cannot be zero.')
  return new Sequence(() => steps(start, stop, step))
}

function chars(_: Call, text: string, from: bigint | Range = 0n, count?: bigint): Sequence {
  const part = sliceCharacters(text, spanOf(countCharacters(text), from, count))
  return new Sequence(() => charactersOf(part))
}

function bits(_: Call, value: bigint, from: bigint | Range = 0n, count?: bigint): Sequence {
  return new Sequence(() =>
    [...steps(...spanOf(64, from, count), 1)].map((bit) => Boolean((value >> BigInt(bit)) & 1n)),
  )
}

export const SEQUENCES: Package = {
  'range i64 i64': (_, start: bigint, end: bigint) => new Range(start, end),
  'range i64 i64 i64': stepped,
  'range f64 f64 f64': stepped,
  'range span i64': (call, range: Range, step: bigint) => stepped(call, range.start, range.stop, step),
  'chars|.chars string i64? i64?': chars,
  'chars string span': chars,
  'bits|.bits i64 i64? i64?': bits,
  'bits i64 span': bits,
  'start|.start span': (_, range: Range) => range.start,
  'end|.end span': (_, range: Range) => range.end,
  'is_inclusive|.is_inclusive span': (_, range: Range) => range.inclusive,
  'is_exclusive|.is_exclusive span': (_, range: Range) => !range.inclusive,
  'is_empty|.is_empty span': (_, range: Range) => range.stop <= range.start,
  'contains span i64': (_, range: Range, value: bigint) => value >= range.start && value < range.stop,
}
