import {getHeapStatistics} from 'node:v8'

import {cancelled, type X402Error} from '../../system/errors.js'
import {limitError, type LimitName, type Limits} from '../../system/limits.js'
import {Stopwatch} from '../../system/spending.js'
import {displayRhai, type RhaiValue} from './values.js'

const STEPS_BETWEEN_CHECKS = 1024
const CHARACTERS_PER_STEP = 512
/** An array or a map takes far more memory than one of its items. */
const STEPS_PER_CONTAINER = 4
const SLICE_MS = 25
const ALLOWANCE_MS = 5

/** What one run has used up, and where it is. */
export class Budget {
  file = ''
  line = 1
  /** Set when the run has kept the event loop, and so Ctrl+C, waiting for long enough. */
  owesPause = false
  private steps = 0
  private nextCheck = STEPS_BETWEEN_CHECKS
  private readonly stopwatch: Stopwatch
  private lastPause = performance.now()
  private heapAtStart?: number

  constructor(
    readonly limits: Limits,
    private readonly signal?: AbortSignal,
  ) {
    this.stopwatch = new Stopwatch(limits, ALLOWANCE_MS)
  }

  get at(): {file: string; line: number} {
    return {file: this.file, line: this.line}
  }

  exceeded(name: LimitName, subject = 'The script'): X402Error {
    return limitError(this.limits, name, subject, this.at)
  }

  spend(steps: number): void {
    this.steps += steps
    if (this.steps > this.limits.steps) throw this.exceeded('steps')
    if (this.steps < this.nextCheck) return
    this.nextCheck = this.steps + STEPS_BETWEEN_CHECKS
    this.checkTime()
    this.owesPause = performance.now() - this.lastPause > SLICE_MS
    // Strings share their parts until they are read, so only the heap knows what many of them cost together.
    const heap = getHeapStatistics().used_heap_size
    this.heapAtStart ??= heap
    this.checkMemory((heap - this.heapAtStart) / 2)
  }

  checkTime(): void {
    this.stopwatch.check('The script', this.at)
  }

  /** To be called before a string of this length is built or read. */
  text(length: number): void {
    this.checkMemory(length * 8)
    this.spend(length / CHARACTERS_PER_STEP)
  }

  /** At worst, a search compares all of `sought` at each place in `text`. */
  search(text: string, sought: string): void {
    this.text(text.length)
    this.spend((text.length * sought.length) / (CHARACTERS_PER_STEP * 4))
  }

  /** To be called before an array grows by this many items at once. */
  items(count: number): void {
    this.checkMemory(count * 64)
    this.spend(count)
  }

  join(left: string, right: string): string {
    this.checkMemory((left.length + right.length) * 8)
    return left + right
  }

  /** Values are copied, never shared. */
  copy<Kind extends RhaiValue>(value: Kind, depth?: number): Kind
  copy(value: RhaiValue, depth = 0): RhaiValue {
    if (Array.isArray(value)) {
      this.enter(value.length, depth)
      return value.map((item) => this.copy(item, depth + 1))
    }
    if (!(value instanceof Map)) return value
    this.enter(value.size, depth)
    return new Map(Array.from(value, ([key, item]) => [key, this.copy(item, depth + 1)]))
  }

  /** Pays for a walk through all of a value, so that the code which then walks it needs no checks of its own. */
  weigh(value: RhaiValue, depth = 0): number {
    if (typeof value === 'string') {
      this.text(value.length)
      return value.length
    }
    if (!Array.isArray(value) && !(value instanceof Map)) return 1
    const items = Array.isArray(value) ? value : [...value.keys(), ...value.values()]
    this.enter(items.length, depth)
    let size = 1
    for (const item of items) {
      size += this.weigh(item, depth + 1)
      this.checkMemory(size * 8)
    }
    return size
  }

  /** To be called before a value is written out with escapes, which may take several characters for each. */
  quoting(value: RhaiValue): void {
    this.items(this.weigh(value))
  }

  display(value: RhaiValue): string {
    if (typeof value !== 'string') this.quoting(value)
    return displayRhai(value)
  }

  /** The time that the host takes, on a prompt or a command, is not the script's. */
  async wait<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = work()
    // Work that is done on the spot does count, or a loop of it could run for hours.
    return result instanceof Promise ? await this.stopwatch.excuse(result) : result
  }

  async pause(): Promise<void> {
    await new Promise(setImmediate)
    if (this.signal?.aborted) throw cancelled()
    this.owesPause = false
    this.lastPause = performance.now()
  }

  private enter(size: number, depth: number): void {
    if (depth >= this.limits.depth) throw this.exceeded('depth', 'The nesting of a value')
    this.items(size + STEPS_PER_CONTAINER)
  }

  private checkMemory(bytes: number): void {
    if (bytes > this.limits.rendered_file_bytes) throw this.exceeded('rendered_file_bytes', "The script's memory")
  }
}
