import type {X402Error} from '../system/errors.js'
import {limitError, type LimitName, type Limits} from '../system/limits.js'
import {bytesInMemory, hold, Stopwatch} from '../system/spending.js'

/** A long file earns time and steps for being read through once, so that only loops and growth run out. */
const CHARACTERS_PER_MILLISECOND = 1000
const [LEAST_MILLISECONDS, MOST_MILLISECONDS] = [10, 500]
/** How many files' worth of text one rendering may build on the way. */
const SCRATCH_FACTOR = 4
const BYTES_PER_ITEM = 8
const STEPS_PER_CLOCK_READING = 32

interface Weight {
  items: number
  characters: number
  depth: number
}

/** What rendering one file may still spend. Its errors name the file; the caller adds the line. */
export class Budget {
  private steps = 0
  private nextClockReading = 0
  private built = 0
  private readonly stopwatch: Stopwatch
  private weights?: WeakMap<object, Weight>

  constructor(
    readonly limits: Limits,
    private readonly file: string,
    private readonly sourceLength = 0,
  ) {
    const earned = LEAST_MILLISECONDS + sourceLength / CHARACTERS_PER_MILLISECOND
    this.stopwatch = new Stopwatch(limits, Math.min(earned, MOST_MILLISECONDS))
  }

  exceeded(name: LimitName): X402Error {
    return limitError(this.limits, name, `Rendering ${this.file}`, {file: this.file})
  }

  step(count = 1): void {
    this.steps += count
    if (this.steps > this.limits.steps + this.sourceLength) throw this.exceeded('steps')
    if (this.steps >= this.nextClockReading) this.checkTime()
  }

  checkTime(): void {
    this.nextClockReading = this.steps + STEPS_PER_CLOCK_READING
    this.stopwatch.check(`Rendering ${this.file}`, {file: this.file})
  }

  checkLength(characters: number): void {
    if (characters > this.limits.rendered_file_bytes) throw this.exceeded('rendered_file_bytes')
  }

  checkItems(count: number): void {
    if (count > this.limits.steps) throw this.exceeded('steps')
  }

  /** Before splitting a text into a list, which takes many times the memory of the text. */
  checkSplit(text: string, separator: string): void {
    if (text.length <= this.limits.steps) return
    if (separator === '') throw this.exceeded('steps')
    let count = 0
    for (let at = text.indexOf(separator); at !== -1; at = text.indexOf(separator, at + separator.length)) {
      this.checkItems(++count)
    }
  }

  /** Accounts for a new text, which may stay in memory until the end. */
  build(characters: number): void {
    this.checkLength(characters)
    this.built += characters
    this.checkLength(this.built / SCRATCH_FACTOR)
  }

  /** Accounts for a new list in the same way. */
  buildList(list: unknown[]): void {
    this.checkValue(list)
    this.build(list.length * BYTES_PER_ITEM)
  }

  /** Refuses a value too big to print. A list that holds another list twice counts it twice. */
  checkValue(value: unknown): void {
    const {items, characters, depth} = this.weigh(value)
    this.checkItems(items)
    this.checkLength(characters)
    if (depth > this.limits.depth) throw this.exceeded('depth')
  }

  finish(output: string): string {
    if (output.length * 3 > this.limits.rendered_file_bytes) this.checkLength(Buffer.byteLength(output))
    hold(this.limits, bytesInMemory(output), {file: this.file})
    this.checkTime()
    return output
  }

  private weigh(value: unknown): Weight {
    if (typeof value !== 'object' || value === null) {
      return {items: 1, characters: typeof value === 'string' ? value.length : 0, depth: 0}
    }
    const known = (this.weights ??= new WeakMap()).get(value)
    if (known) return known
    const total = {items: 1, characters: 0, depth: 1}
    this.weights.set(value, total)
    for (const member of Array.isArray(value) ? value : Object.values(value)) {
      const {items, characters, depth} = this.weigh(member)
      total.items += items
      total.characters += characters
      total.depth = Math.max(total.depth, depth + 1)
    }
    return total
  }
}
