import {strftime} from '../../strftime.js'
import {type Call, lookUp} from '../python/call.js'
import {asText, fail, refuse, type Value} from '../python/values.js'

const MINUTE = 60_000
const DAY = 1440 * MINUTE
const MILLISECONDS: Record<string, number> = {
  weeks: 7 * DAY,
  days: DAY,
  hours: 60 * MINUTE,
  minutes: MINUTE,
  seconds: 1000,
  microseconds: 0.001,
}
const MONTHS: Record<string, number> = {years: 12, quarters: 3, months: 1}
/** Ruby reads these as directives, where C leaves them as they are. */
const NOT_IN_C = 'LNv'

interface Zone {
  minutesEast(instant: number): number
  abbreviation(instant: number): string
}

function minutesOf(offset: string): number {
  const [, sign, hours = 0, minutes = 0] = /([-+]?)(\d\d):?(\d\d)?/.exec(offset) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes))
}

function zoneOf(name: string): Zone {
  if (/^(utc|z)$/i.test(name)) return {minutesEast: () => 0, abbreviation: () => 'UTC'}
  if (/^(UTC)?[-+]?\d\d(:?\d\d)?$/.test(name)) return {minutesEast: () => minutesOf(name), abbreviation: () => ''}
  const nameAt = (instant: number, timeZoneName: 'short' | 'longOffset', locale = 'en-US'): string => {
    try {
      const format = new Intl.DateTimeFormat(locale, {timeZone: name === 'local' ? undefined : name, timeZoneName})
      return format.formatToParts(instant).find(({type}) => type === 'timeZoneName')?.value ?? ''
    } catch {
      return fail(`there is no time zone "${name}"`)
    }
  }
  return {
    minutesEast: (instant) => minutesOf(nameAt(instant, 'longOffset')),
    // Each locale knows the letters of the zones near it only.
    abbreviation: (instant) =>
      ['en-US', 'en-GB', 'en-AU', 'en-IN']
        .map((locale) => nameAt(instant, 'short', locale))
        .find((short) => /^[A-Z]+$/.test(short)) ?? refuse(`%Z in the time zone ${name}`),
  }
}

/** Moves the time on the wall by `hours=2, days=1`. A day that the new month lacks becomes its last. */
function shift(wall: Date, sign: string, offset: string): Date {
  let [months, milliseconds] = [0, 0]
  for (const part of offset.split(',')) {
    const [unit = '', written = ''] = part.split('=').map((text) => text.trim())
    const amount = Number(sign + written)
    const [inMonths, inMilliseconds] = [lookUp(MONTHS, unit), lookUp(MILLISECONDS, unit)]
    if (Number.isNaN(amount) || !(inMonths ?? inMilliseconds)) fail(`"${part.trim()}" is not an offset such as hours=2`)
    months += amount * (inMonths ?? 0)
    milliseconds += amount * (inMilliseconds ?? 0)
  }
  const moved = new Date(wall)
  moved.setUTCMonth(wall.getUTCMonth() + months + 1, 0)
  moved.setUTCDate(Math.min(wall.getUTCDate(), moved.getUTCDate()))
  const result = new Date(moved.getTime() + milliseconds)
  return Number.isNaN(result.getTime()) ? fail('the offset leads outside the calendar') : result
}

export function now(clock: Date, zoneName: Value, call: Call): string {
  const [format, sign, offset] = call.positional
  const zone = zoneOf(asText(zoneName ?? 'local'))
  let instant = clock.getTime()
  let wall = new Date(instant + zone.minutesEast(instant) * MINUTE)
  if (offset !== undefined) {
    wall = shift(wall, asText(sign), asText(offset))
    instant = wall.getTime() - zone.minutesEast(wall.getTime() - zone.minutesEast(instant) * MINUTE) * MINUTE
  }
  const fraction = String(wall.getUTCMilliseconds()).padStart(3, '0')
  const pattern = asText(format ?? '%Y-%m-%d').replaceAll(/%(.|$)/gs, (written, letter: string) => {
    if (letter === 'f') return `${fraction}000`
    if (letter === 's') return String(Math.floor(instant / 1000))
    if (letter === 'Z') return zone.abbreviation(instant)
    return NOT_IN_C.includes(letter) ? `%${written}` : written
  })
  return strftime(
    {wall, nanoseconds: fraction.padEnd(9, '0'), minutesEast: zone.minutesEast(instant)},
    pattern,
    call.budget,
  )
}
