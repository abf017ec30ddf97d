import {filter} from './filter.js'
import {type Moment, MONTHS, strftime} from '../../strftime.js'
import {print} from './values.js'

const TIME = String.raw`(?<time>\d\d:\d\d:\d\d)`
const ZONE = String.raw`(?: (?<sign>[+-])(?<hours>[01]\d)(?<minutes>[0-5]\d))?`
/** The only spellings that the liquid crate takes for a date; each needs a time of day. */
const SPELLINGS = [
  String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d) ${TIME}(?:\.(?<fraction>\d+))?`,
  String.raw`(?<day>\d\d) (?<month>[A-Z][a-z]+) (?<year>\d{4}) ${TIME}`,
  String.raw`(?<month>\d\d)/(?<day>\d\d)/(?<year>\d{4}) ${TIME}`,
  String.raw`[A-Z][a-z]{2} (?<month>[A-Z][a-z]{2}) (?<day>\d\d?) ${TIME} (?<year>\d{4})`,
].map((spelling) => new RegExp(`^${spelling}${ZONE}$`))

function inUtc(milliseconds: number): Moment | undefined {
  const wall = new Date(Math.floor(milliseconds / 1000) * 1000)
  const nanoseconds = String((milliseconds - wall.getTime()) * 1e6).padStart(9, '0')
  return Math.abs(wall.getUTCFullYear()) <= 9999 ? {wall, nanoseconds, minutesEast: 0} : undefined
}

function momentOf(text: string, clock: Date): Moment | undefined {
  if (/^(now|today)$/i.test(text.trim())) return inUtc(clock.getTime())
  if (/^[+-]?\d+$/.test(text)) return inUtc(Number(text) * 1000)
  const parts = SPELLINGS.map((spelling) => spelling.exec(text)?.groups).find(Boolean)
  if (!parts) return undefined
  const {year, month = '', day = '', time, fraction = '', sign, hours = 0, minutes = 0} = parts
  const monthNumber = Number(month) || MONTHS.findIndex((name) => name === month || name.slice(0, 3) === month) + 1
  const wall = new Date(`${year}-${String(monthNumber).padStart(2, '0')}-${day.padStart(2, '0')}T${time}Z`)
  // JavaScript would roll 30 February over into March.
  if (wall.getUTCDate() !== Number(day)) return undefined
  const minutesEast = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1)
  return {wall, nanoseconds: fraction.slice(0, 9).padEnd(9, '0'), minutesEast}
}

/** Shows "now" in UTC, and leaves what it does not take for a date, such as a bare `2024-01-31`, as it is. */
export const DATE_FILTER = filter(1, 1, (input, [pattern = null], {clock, budget}) => {
  const format = print(pattern)
  const moment = typeof input === 'string' ? momentOf(input, clock) : undefined
  return moment && format !== '' ? strftime(moment, format, budget) : input
})
