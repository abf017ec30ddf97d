import type {Location, X402Error} from './errors.js'
import {limitError, type Limits, type Spent} from './limits.js'
import {elapsed} from './pacer.js'

export function nothingSpent(): Spent {
  return {milliseconds: 0, bytes: 0, readAt: {wall: 0, processor: 0}}
}

function readClocks(): Spent['readAt'] {
  const {user, system} = process.cpuUsage()
  return {wall: elapsed(), processor: (user + system) / 1000}
}

/**
 * Times one file, script or pattern. What it takes beyond its allowance is owed by the whole run, so that many slow
 * ones stop as soon as an endless one does, and what it leaves unused pays some of that back.
 */
export class Stopwatch {
  private readonly spent: Spent

  constructor(
    private readonly limits: Limits,
    allowance: number,
  ) {
    const spent = (this.spent = limits.spent ?? nothingSpent())
    spent.milliseconds = Math.min(spent.milliseconds, Math.max(spent.milliseconds - allowance, -allowance))
    spent.readAt = readClocks()
  }

  /** The milliseconds that are left. */
  read(): number {
    const {spent} = this
    if (elapsed() - spent.readAt.wall >= 1) {
      const [before, now] = [spent.readAt, readClocks()]
      // Neither waiting, for a person or a busy machine, nor the collector's other threads are the template's doing.
      spent.milliseconds += Math.min(now.wall - before.wall, now.processor - before.processor)
      spent.readAt = now
    }
    return this.limits.milliseconds - spent.milliseconds
  }

  check(subject: string, at?: Location): void {
    if (this.read() <= 0) throw this.expire(subject, at)
  }

  /** What is done while `waiting` for a person or a command, such as drawing a spinner, does not count. */
  async excuse<Result>(waiting: Promise<Result>): Promise<Result> {
    this.read()
    try {
      return await waiting
    } finally {
      this.spent.readAt = readClocks()
    }
  }

  /** No later work of the run gets any time either. */
  expire(subject: string, at?: Location): X402Error {
    this.spent.milliseconds = Infinity
    return limitError(this.limits, 'milliseconds', subject, at)
  }
}

/** One character beyond Latin-1 makes all of a string take two bytes for each. */
export function bytesInMemory(text: string): number {
  return /[\u0100-\uFFFF]/.test(text) ? text.length * 2 : text.length
}

/** Accounts for rendered text, which may stay in memory until the project is written. */
export function hold(limits: Limits, bytes: number, at?: Location): void {
  if (limits.spent && (limits.spent.bytes += bytes) > limits.rendered_total_bytes)
    throw limitError(limits, 'rendered_total_bytes', 'All that the template renders', at)
}
