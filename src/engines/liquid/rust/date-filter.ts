import {Liquid} from 'liquidjs'
import {filter} from './filter.js'
import {fail, print} from './values.js'

const TIME = String.raw`\d\d:\d\d:\d\d`
/** The only spellings that the liquid crate takes for a date; each needs a time of day. */
const SPELLINGS = new RegExp(
  String.raw`^(\d{4}-\d\d-\d\d ${TIME}(?:\.\d+)?|\d\d [A-Z][a-z]+ \d{4} ${TIME}|\d\d/\d\d/\d{4} ${TIME}|` +
    String.raw`[A-Z][a-z]{2} [A-Z][a-z]{2} \d\d? ${TIME} \d{4})(?: ([+-])([01]\d)(\d\d))?$`,
)

interface Moment {
  date: Date
  minutesWest: number
}

function momentOf(text: string, clock: Date): Moment | undefined {
  if (/^(now|today)$/i.test(text.trim())) return {date: clock, minutesWest: 0}
  if (/^[+-]?\d+$/.test(text)) return {date: new Date(Number(text) * 1000), minutesWest: 0}
  const [, local, sign = '+', hours = '00', minutes = '00'] = SPELLINGS.exec(text) ?? []
  if (local === undefined) return undefined
  const minutesWest = (Number(hours) * 60 + Number(minutes)) * (sign === '+' ? -1 : 1)
  return {date: new Date(`${local} ${sign}${hours}${minutes}`), minutesWest}
}

/** Unlike liquidjs's own, it shows "now" in UTC and leaves a bare `2024-01-31` as it is. */
export const DATE_FILTER = filter(1, 1, (input, [pattern = null], {clock, budget}) => {
  const format = print(pattern)
  const moment = typeof input === 'string' ? momentOf(input, clock) : undefined
  if (!moment || Number.isNaN(moment.date.getTime()) || format === '') return input
  budget.step(format.length)
  for (const [width] of format.matchAll(/(?<=%[-_0^#:]{0,8})[1-9]\d*/g)) budget.build(Number(width))
  if (/%[-_^#\d]{0,20}$/.test(format.replaceAll('%%', ''))) fail('the date format ends in the middle of a directive')
  const liquid = new Liquid({locale: 'en-US', timezoneOffset: moment.minutesWest})
  return String(liquid.evalValueSync('date | date: format', {date: moment.date, format}))
})
