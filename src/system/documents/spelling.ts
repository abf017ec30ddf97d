import type {Description} from 'joi'
import {spelledAlike} from '../nearest.js'
import {type Document, isTable, type KeyPath} from './document.js'

interface Shape extends Description {
  keys?: Record<string, Shape>
  items?: Shape[]
  patterns?: {rule: Shape}[]
  matches?: {schema?: Shape; then?: Shape; otherwise?: Shape}[]
}

/** The shape itself, and those that it offers a choice of. */
function formsOf(shape: Shape): Shape[] {
  const choices = (shape.matches ?? []).flatMap(({schema, then, otherwise}) => [schema, then, otherwise])
  return [shape, ...choices.flatMap((choice) => (choice ? formsOf(choice) : []))]
}

/** What a schema's description says of the value under `key`. */
export function shapeUnder(shape: Shape, key: string | number): Shape | undefined {
  return formsOf(shape)
    .map(({keys, items, patterns}) =>
      typeof key === 'number' ? items?.[0] : keys && Object.hasOwn(keys, key) ? keys[key] : patterns?.[0]?.rule,
    )
    .find(Boolean)
}

export const keysOf = (shape: Shape): string[] => formsOf(shape).flatMap(({keys}) => Object.keys(keys ?? {}))

/** The words that a value has to be one of; none if it is free. */
export function wordsOf({flags, allow}: Shape): string[] {
  const isClosed = (flags as {only?: boolean} | undefined)?.only
  return isClosed ? (allow as unknown[]).filter((word) => typeof word === 'string') : []
}

/** Renames the keys of the table at `at` that are `known` ones in another spelling, unless the table has both. */
export function respellKeys(document: Document, at: KeyPath, table: unknown, known: readonly string[]): void {
  if (!isTable(table)) return
  for (const written of Object.keys(table)) {
    const key = spelledAlike(written, known)
    if (key === undefined || Object.hasOwn(table, key)) continue
    table[key] = table[written]
    Reflect.deleteProperty(table, written)
    document.writtenKeys.set(JSON.stringify([...at, key]), written)
  }
}

/** Gives the keys and fixed words under `value` the spelling of `shape`, and trims the texts that `isRefused`. */
export function respell(
  document: Document,
  at: KeyPath,
  value: unknown,
  shape: Shape,
  isRefused: (text: string) => boolean,
): void {
  if (!isTable(value) && !Array.isArray(value)) return
  respellKeys(document, at, value, keysOf(shape))
  const members = value as Record<string | number, unknown>
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const [member, inner] = [members[key], shapeUnder(shape, key)]
    if (!inner) continue
    if (typeof member !== 'string') respell(document, [...at, key], member, inner, isRefused)
    else members[key] = spelledAlike(member, wordsOf(inner)) ?? (isRefused(member) ? member.trim() : member)
  }
}
