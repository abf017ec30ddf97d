import type {Awaitable} from '../../../template/model.js'
import {FnPtr, Range, type RhaiValue, textOf, typeOfRhai} from '../values.js'
import {ARRAYS} from './arrays.js'
import {CALLBACKS} from './callbacks.js'
import {CORE, pointerTo} from './core.js'
import {JSON_FUNCTIONS} from './json.js'
import {MAPS} from './maps.js'
import type {Call, Package} from './native.js'
import {NUMBERS} from './numbers.js'
import {SEQUENCES} from './sequences.js'
import {STRINGS} from './strings.js'

interface Native {
  mutates: boolean
  accepts(args: RhaiValue[]): boolean
  run(args: RhaiValue[], call: Call): Awaitable<RhaiValue | void>
}

const REFUSED = new Set(['eval', 'blob', 'to_blob', 'sleep', 'tag', 'set_tag', 'is_shared', 'get_fn_metadata_list'])
// The first signature that fits is taken, so those that want a function come before those that take anything.
const LIBRARY = catalogue([CORE, STRINGS, CALLBACKS, ARRAYS, MAPS, NUMBERS, SEQUENCES, JSON_FUNCTIONS])

function isOfType(value: RhaiValue, type: string): boolean {
  if (type === 'text') return textOf(value) !== undefined
  if (type === 'callback') return value instanceof FnPtr || typeof value === 'string'
  return type === 'span' ? value instanceof Range : type === 'any' || type === typeOfRhai(value)
}

function convert(value: RhaiValue, type?: string): RhaiValue | undefined {
  if (type === 'callback' && typeof value === 'string') return pointerTo(value)
  return type === 'text' ? textOf(value) : value
}

function catalogue(packages: Package[]): ReadonlyMap<string, Native[]> {
  const natives = new Map<string, Native[]>()
  for (const [signature, body] of packages.flatMap((functions) => Object.entries(functions))) {
    const [names = '', ...parameters] = signature.replace('!', '').split(' ')
    const isOpen = parameters.at(-1) === '...'
    const required = parameters.filter((type) => !/[?.]$/.test(type)).length
    const types = parameters.map((type) => type.replace('?', '').replace('...', 'any').split('|'))
    const native: Native = {
      mutates: signature.startsWith('!'),
      accepts: (args) =>
        args.length >= required &&
        args.every((arg, index) => types[index]?.some((type) => isOfType(arg, type)) ?? isOpen),
      run: (args, call) => body(call, ...(args.map((arg, index) => convert(arg, types[index]?.[0])) as never[])),
    }
    for (const name of names.split('|')) natives.set(name, [...(natives.get(name) ?? []), native])
  }
  return natives
}

export function findNative(name: string, args: RhaiValue[]): Native | undefined {
  return LIBRARY.get(name)?.find((native) => native.accepts(args))
}

export const isRefused = (name: string): boolean => REFUSED.has(name)

export const libraryNames = (): string[] => [...LIBRARY.keys()].filter((name) => !name.startsWith('.'))
