import {isTable} from '../../system/documents/document.js'
import type {Value} from '../../template/model.js'
import type {Budget} from '../budget.js'
import {decrypt, encrypt, type Vault} from './vault.js'

export type Maybe = Value | undefined

export interface HelperTools {
  budget: Budget
  vault: Vault
  /** An error at the helper's own line. */
  fault(message: string, fix: string): Error
}

type Helper = (params: Maybe[], tools: HelperTools) => Maybe

export const BLOCK_HELPERS = ['if', 'unless', 'each', 'with', 'raw']

export function isTruthy(value: Maybe): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value)
}

/** Only what a value holds itself: `constructor` and `length` find nothing. */
export function memberOf(value: Maybe, key: string): Maybe {
  if (Array.isArray(value)) return /^\d+$/.test(key) ? value[Number(key)] : undefined
  return isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined
}

export function display(value: Maybe): string {
  if (Array.isArray(value)) return `[${value.map((item) => `${display(item)}, `).join('')}]`
  return isTable(value) ? '[object]' : String(value ?? '')
}

const onText =
  (change: (tools: HelperTools, first: string, second: string, third: string) => string): Helper =>
  ([first, second, third], tools) =>
    change(tools, display(first), display(second), display(third))

const onNumbers =
  (compare: (left: number, right: number) => boolean): Helper =>
  ([left, right], {fault}) => {
    if (typeof left === 'number' && typeof right === 'number') return compare(left, right)
    throw fault('Only numbers can be compared by size.', 'Declare the variable as a number, or use eq.')
  }

function replace({budget}: HelperTools, text: string, from: string, to: string): string {
  budget.checkSplit(text, from)
  // As in Rust, nothing is found between all characters and at both ends.
  const pieces = from === '' ? ['', ...text, ''] : text.split(from)
  budget.checkLength(text.length + (pieces.length - 1) * (to.length - from.length))
  return pieces.join(to)
}

const isSame: Helper = ([left = null, right = null]) => JSON.stringify(left) === JSON.stringify(right)

/** guidon's own, whose results are printed as they are. */
const TEXT_HELPERS: Record<string, Helper> = {
  replace: onText(replace),
  append: onText((_tools, text, end) => text + end),
  prepend: onText((_tools, text, start) => start + text),
  up: onText((_tools, text) => text.toUpperCase()),
  down: onText((_tools, text) => text.toLowerCase()),
  // The name that guidon's documentation uses.
  low: onText((_tools, text) => text.toLowerCase()),
  default: onText((_tools, text, fallback) => text || fallback),
  encrypt: onText(encrypt),
  decrypt: onText(decrypt),
}

export const HELPERS: Record<string, Helper> = {
  ...TEXT_HELPERS,
  lookup: ([collection, key]) => memberOf(collection, display(key)),
  log: () => '',
  eq: isSame,
  ne: (params, tools) => !isSame(params, tools),
  gt: onNumbers((left, right) => left > right),
  gte: onNumbers((left, right) => left >= right),
  lt: onNumbers((left, right) => left < right),
  lte: onNumbers((left, right) => left <= right),
  and: ([left, right]) => isTruthy(left) && isTruthy(right),
  or: ([left, right]) => isTruthy(left) || isTruthy(right),
  not: ([value]) => !isTruthy(value),
}

export function isTextHelper(name: string): boolean {
  return Object.hasOwn(TEXT_HELPERS, name)
}

/** What it means when the parameter at `index` names no variable. */
export function whenUnset(helper: string, index: number): 'missing' | 'fine' | 'word' {
  // `{{replace text everybody world}}`, as guidon's description has it.
  if (helper === 'replace' && index > 0) return 'word'
  return isTextHelper(helper) && !(helper === 'default' && index === 0) ? 'missing' : 'fine'
}
