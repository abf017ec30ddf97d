import {countCharacters, offsetOf, replaceCharacters, sliceCharacters} from '../characters.js'
import {positionOf, spanOf} from '../positions.js'
import {Char, type Range, type RhaiValue} from '../values.js'
import type {Call, Package} from './native.js'
import {charactersOf} from './sequences.js'

// Rust's white space has U+0085 and lacks U+FEFF, the other way round from JavaScript's.
const SPACE = /\p{White_Space}/u

function change({receiver, budget}: Call, text: string): void {
  budget.text(text.length)
  receiver.value = text
}

function part(text: string, from: bigint | Range, count?: bigint): string {
  return sliceCharacters(text, spanOf(countCharacters(text), from, count))
}

function trim(text: string): string {
  let [start, end] = [0, text.length]
  while (start < end && SPACE.test(text.charAt(start))) start++
  while (start < end && SPACE.test(text.charAt(end - 1))) end--
  return text.slice(start, end)
}

/** As Rust splits: an empty separator matches at both ends too, and the last of `most` pieces keeps the rest. */
function split({budget}: Call, text: string, separator: string, most?: bigint): string[] {
  budget.search(text, separator)
  if (separator === '') budget.items(text.length)
  const pieces = separator === '' ? ['', ...text, ''] : text.split(separator)
  budget.items(pieces.length)
  const whole = Math.max(Number(most ?? pieces.length), 1) - 1
  return whole < pieces.length ? [...pieces.slice(0, whole), pieces.slice(whole).join(separator)] : pieces
}

function splitFromEnd(call: Call, text: string, separator: string, most?: bigint): string[] {
  call.budget.items(text.length + separator.length)
  const reverse = (forwards: string): string => [...forwards].reverse().join('')
  return split(call, reverse(text), reverse(separator), most).map(reverse)
}

/** A character whose other case is several characters stays as it is. */
function recase(char: Char, text: string): Char {
  return countCharacters(text) === 1 ? new Char(text) : char
}

function pop(call: Call, text: string, count: bigint): string {
  const kept = offsetOf(text, Math.max(0, countCharacters(text) - Math.max(0, Number(count))))
  change(call, text.slice(0, kept))
  return text.slice(kept)
}

export const STRINGS: Package = {
  'len|.len string': (_, text: string) => BigInt(countCharacters(text)),
  'bytes|.bytes string': (_, text: string) => BigInt(Buffer.byteLength(text)),
  'is_empty|.is_empty string': (_, text: string) => text === '',
  'contains string text': ({budget}, text: string, sought: string) => {
    budget.search(text, sought)
    return text.includes(sought)
  },
  'starts_with string text': (_, text: string, start: string) => text.startsWith(start),
  'ends_with string text': (_, text: string, end: string) => text.endsWith(end),
  'index_of string text i64?': ({budget}, text: string, sought: string, from: bigint = 0n) => {
    budget.search(text, sought)
    const offset = text.indexOf(sought, offsetOf(text, spanOf(countCharacters(text), from)[0]))
    return offset < 0 || offset === text.length ? -1n : BigInt(countCharacters(text.slice(0, offset)))
  },
  'get string i64': (_, text: string, index: bigint) =>
    positionOf(countCharacters(text), index) === undefined ? null : new Char(part(text, index, 1n)),
  '!set string i64 char': (call, text: string, index: bigint, char: Char) => {
    const position = positionOf(countCharacters(text), index)
    if (position !== undefined) change(call, replaceCharacters(text, [position, position + 1], char.text))
  },
  'sub_string string i64 i64?': (_, text: string, from: bigint, count?: bigint) => part(text, from, count),
  'sub_string string span': (_, text: string, range: Range) => part(text, range),
  '!crop string i64 i64?': (call, text: string, from: bigint, count?: bigint) => change(call, part(text, from, count)),
  '!crop string span': (call, text: string, range: Range) => change(call, part(text, range)),
  '!truncate string i64': (call, text: string, count: bigint) => change(call, part(text, 0n, count)),
  '!clear string': (call) => change(call, ''),
  '!trim string': (call, text: string) => change(call, trim(text)),
  '!append string any': (call, text: string, value: RhaiValue) => change(call, text + call.budget.display(value)),
  '!remove string text': (call, text: string, sought: string) => change(call, split(call, text, sought).join('')),
  '!replace string text text': (call, text: string, sought: string, replacement: string) => {
    if (text === '') return
    const pieces = split(call, text, sought)
    call.budget.text(text.length + (pieces.length - 1) * (replacement.length - sought.length))
    change(call, pieces.join(replacement))
  },
  '!pad string i64 text': (call, text: string, length: bigint, filler: string) => {
    const missing = Number(length) - countCharacters(text)
    if (missing <= 0 || filler === '') return
    call.budget.text(missing)
    change(call, text + sliceCharacters(filler.repeat(Math.ceil(missing / countCharacters(filler))), [0, missing]))
  },
  '!pop string': (call, text: string) => (text === '' ? null : new Char(pop(call, text, 1n))),
  '!pop string i64': pop,
  'to_upper string': (_, text: string) => text.toUpperCase(),
  'to_lower string': (_, text: string) => text.toLowerCase(),
  '!make_upper string': (call, text: string) => change(call, text.toUpperCase()),
  '!make_lower string': (call, text: string) => change(call, text.toLowerCase()),
  'to_upper char': (_, char: Char) => recase(char, char.text.toUpperCase()),
  'to_lower char': (_, char: Char) => recase(char, char.text.toLowerCase()),
  '!make_upper char': ({receiver}, char: Char) => void (receiver.value = recase(char, char.text.toUpperCase())),
  '!make_lower char': ({receiver}, char: Char) => void (receiver.value = recase(char, char.text.toLowerCase())),
  'to_int char': (_, char: Char) => BigInt(char.text.codePointAt(0) ?? 0),
  'to_chars string': ({budget}, text: string) => {
    budget.items(text.length)
    return [...charactersOf(text)]
  },
  'split string': ({budget}, text: string) => {
    budget.items(text.length / 2)
    return text === '' ? [''] : text.split(/\p{White_Space}+/u).filter(Boolean)
  },
  'split string i64': (_, text: string, index: bigint) => {
    const rest = index === 0n ? '' : part(text, index)
    return [text.slice(0, text.length - rest.length), rest]
  },
  'split string text i64?': split,
  'split_rev string text i64?': splitFromEnd,
}
