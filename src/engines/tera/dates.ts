import {type Moment, strftime} from '../strftime.js'
import type {Call} from './call.js'
import {asText, type Datum, fail, isNumber, isTruthy} from './values.js'

const MINUTE = 60_000
const WRITTEN = /^(\d{4}-\d\d-(\d\d))(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?(?:(Z)|([+-])(\d\d):?(\d\d))?)?$/
const DIRECTIVE = /%(\.?[369]?f|[-_0]?:{0,2}.?)/gs
/** The directives that mean the same to chrono as to our strftime. */
const COMMON = /^([-_0]?[YCymdejHkIlMSswuUWGgV]|[BbhAaPpzntcDxFRTXr%]|::?z)$/

interface Zoned extends Moment {
  /** What `%Z` shows, where that is not the offset. */
  zone?: string
  /** Only a moment with a known offset is moved to another time zone. */
  isAbsolute: boolean
}

function momentOf(input: Datum): Zoned {
  if (isNumber(input))
    return {wall: new Date(Number(input) * 1000), nanoseconds: '0'.repeat(9), minutesEast: 0, isAbsolute: true}
  const [, date, day, time = '00:00:00', fraction = '', utc, sign, hours = 0, minutes = 0] =
    WRITTEN.exec(asText(input)) ?? []
  const wall = new Date(`${date}T${time}Z`)
  if (wall.getUTCDate() !== Number(day)) fail(`"${asText(input)}" is neither YYYY-MM-DD nor an RFC 3339 time`)
  const minutesEast = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1)
  const isAbsolute = Boolean(utc ?? sign)
  return {
    wall,
    nanoseconds: fraction.slice(0, 9).padEnd(9, '0'),
    minutesEast,
    isAbsolute,
    zone: isAbsolute ? undefined : 'UTC',
  }
}

function offsetIn(timeZone: string, instant: number): number {
  try {
    const shown = new Intl.DateTimeFormat('en', {timeZone, timeZoneName: 'longOffset'}).format(instant)
    const [, sign, hours = 0, minutes = 0] = /([+−-])(\d\d):(\d\d)/.exec(shown) ?? []
    return (Number(hours) * 60 + Number(minutes)) * (sign === '+' ? 1 : -1)
  } catch {
    return fail(`"${timeZone}" is not a time zone`)
  }
}

function movedTo(moment: Zoned, minutesEast: number): Zoned {
  return {...moment, minutesEast, wall: new Date(moment.wall.getTime() + (minutesEast - moment.minutesEast) * MINUTE)}
}

function format(moment: Zoned, pattern: string, call: Call): string {
  return pattern.replaceAll(DIRECTIVE, (written, directive: string) => {
    if (COMMON.test(directive)) return strftime(moment, written, call.budget)
    if (directive === '+') return format(moment, '%FT%T%.f%:z', call)
    if (directive === 'v') return format(moment, '%e-%b-%Y', call)
    if (directive === 'Z') return moment.zone ?? format(moment, '%:z', call)
    if (directive === '.f') return `.${moment.nanoseconds.replace(/(000)+$/, '')}`.replace(/^\.$/, '')
    const [, dot, digits] = /^(\.?)([369]?)f$/.exec(directive) ?? fail(`the date directive ${written} is not supported`)
    return `${dot}${moment.nanoseconds.slice(0, Number(digits || 9))}`
  })
}

export function date(input: Datum, call: Call): string {
  const [moment, pattern, zone] = [momentOf(input), asText(call.arg('format', '%Y-%m-%d')), call.arg('timezone', null)]
  if (Number.isNaN(moment.wall.getTime())) fail('the timestamp is out of range')
  if (zone === null || !moment.isAbsolute) return format(moment, pattern, call)
  if (pattern.includes('%Z')) fail('the date directive %Z is not supported together with a timezone')
  return format(movedTo(moment, offsetIn(asText(zone), movedTo(moment, 0).wall.getTime())), pattern, call)
}

export function now(call: Call): Datum {
  const {clock, arg} = call
  if (isTruthy(arg('timestamp', false))) return BigInt(Math.floor(clock.getTime() / 1000))
  const minutesEast = isTruthy(arg('utc', false)) ? 0 : -clock.getTimezoneOffset()
  return format(movedTo(momentOf(clock.toISOString()), minutesEast), '%+', call)
}
