import type {Budget} from './budget.js'
import {fail} from './render-failure.js'

export interface Moment {
  /** Its UTC fields show the time on the wall. */
  wall: Date
  /** Nine digits. */
  nanoseconds: string
  minutesEast: number
}

export const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')
const DAY = 86_400_000
const DIRECTIVE = /%([-_0^#]*)([1-9]\d*)?[EO]?(:{1,2}z|.|$)/gsu
const COMPOSITES: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  x: '%m/%d/%y',
  F: '%Y-%m-%d',
  v: '%e-%^b-%Y',
  R: '%H:%M',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  r: '%I:%M:%S %p',
}

const dayOfYear = (date: Date): number => Math.floor((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY)

/** Each with its usual width, and its padding where that is not a zero. */
function numbersOf({wall, minutesEast}: Moment): Record<string, [value: number, width: number, padding?: string]> {
  const [year, hour, weekday] = [wall.getUTCFullYear(), wall.getUTCHours(), wall.getUTCDay()]
  const sinceMonday = (weekday + 6) % 7
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(wall.getTime() + (3 - sinceMonday) * DAY)
  return {
    Y: [year, 4],
    C: [Math.trunc(year / 100), 2],
    y: [year % 100, 2],
    m: [wall.getUTCMonth() + 1, 2],
    d: [wall.getUTCDate(), 2],
    e: [wall.getUTCDate(), 2, ' '],
    j: [dayOfYear(wall) + 1, 3],
    H: [hour, 2],
    k: [hour, 2, ' '],
    I: [hour % 12 || 12, 2],
    l: [hour % 12 || 12, 2, ' '],
    M: [wall.getUTCMinutes(), 2],
    S: [wall.getUTCSeconds(), 2],
    s: [wall.getTime() / 1000 - minutesEast * 60, 0],
    w: [weekday, 0],
    u: [sinceMonday + 1, 0],
    U: [Math.floor((dayOfYear(wall) + 7 - weekday) / 7), 2],
    W: [Math.floor((dayOfYear(wall) + 7 - sinceMonday) / 7), 2],
    G: [thursday.getUTCFullYear(), 4],
    g: [thursday.getUTCFullYear() % 100, 2],
    V: [Math.floor(dayOfYear(thursday) / 7) + 1, 2],
  }
}

function wordsOf({wall, minutesEast}: Moment): Record<string, string> {
  const [month = '', weekday = ''] = [MONTHS[wall.getUTCMonth()], WEEKDAYS[wall.getUTCDay()]]
  const half = wall.getUTCHours() < 12 ? 'am' : 'pm'
  const zone = (minutesEast < 0 ? '-' : '+') + new Date(Math.abs(minutesEast) * 60_000).toISOString().slice(11, 16)
  return {
    B: month,
    b: month.slice(0, 3),
    h: month.slice(0, 3),
    A: weekday,
    a: weekday.slice(0, 3),
    P: half,
    p: half.toUpperCase(),
    z: zone.replace(':', ''),
    Z: zone,
    ':z': zone,
    '::z': `${zone}:00`,
    n: '\n',
    t: '\t',
    '%': '%',
  }
}

/** Ruby's directives, as the liquid crate has them. An unknown one stays as written. */
export function strftime(moment: Moment, format: string, budget: Budget): string {
  const [numbers, words] = [numbersOf(moment), wordsOf(moment)]
  return format.replaceAll(DIRECTIVE, (written, flags: string, digits: string | undefined, letter: string) => {
    if (letter === '') fail('the date format ends in the middle of a directive')
    const width = Number(digits ?? 0)
    budget.step()
    budget.build(width)
    if (letter === 'L' || letter === 'N') {
      const places = width || (letter === 'L' ? 3 : 9)
      return moment.nanoseconds.slice(0, places).padEnd(places, '0')
    }
    const chosen = flags.match(/[_0]/g)?.at(-1)?.replace('_', ' ')
    const pad = (text: string, usualWidth: number, usual: string): string =>
      flags.includes('-') ? text : text.padStart(width || usualWidth, chosen ?? usual)

    const number = numbers[letter]
    if (number) return pad(String(number[0]), number[1], number[2] ?? '0')
    const composite = COMPOSITES[letter]
    const text = composite ? strftime(moment, composite, budget) : words[letter]
    if (text === undefined) return written
    const casing = flags.match(/[#^]/g)?.at(-1)
    return pad(casing === '#' && letter === 'p' ? text.toLowerCase() : casing ? text.toUpperCase() : text, 0, ' ')
  })
}
