import type {Random} from '../../../system/random.js'
import type {Call} from '../python/call.js'
import {dictFrom} from '../python/members.js'
import {str, toJson} from '../python/printing.js'
import {
  asInteger,
  type Callable,
  fail,
  Instance,
  itemsOf,
  refuse,
  sequence,
  truthy,
  Unset,
  type Value,
} from '../python/values.js'
import type {World} from './bridge.js'
import {higherFilters, LIST_FILTERS} from './list-filters.js'
import {now} from './now.js'
import {NUMBER_FILTERS} from './number-filters.js'
import {slugify} from './slugify.js'
import {createTests} from './tests.js'
import {indentation, TEXT_FILTERS} from './text-filters.js'

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'
const PUNCTUATION = '!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~'

function range(call: Call): Value {
  const numbers = call.positional.map(asInteger)
  const [start = 0, stop = fail('range takes a number'), step = 1] = numbers.length === 1 ? [0, ...numbers] : numbers
  const length = Math.max(0, Math.ceil((stop - start) / (step || fail('the step of a range is zero'))))
  call.budget.step(length)
  return sequence(
    'range',
    Array.from({length}, (_, at) => BigInt(start + at * step)),
  )
}

function cycler({positional: items}: Call): Value {
  const attributes = new Map<string, Value>()
  let position = 0
  const moveTo = (at: number): void => void attributes.set('current', items[(position = at % items.length)] ?? null)
  moveTo(0)
  attributes.set('next', () => {
    const current = attributes.get('current') ?? null
    moveTo(position + 1)
    return current
  })
  attributes.set('reset', () => {
    moveTo(0)
    return null
  })
  return new Instance('cycler', attributes)
}

function joiner(call: Call): Value {
  const [separator = ', '] = call.take('sep')
  let uses = 0
  return () => (uses++ === 0 ? '' : separator)
}

function uuid4(random: Random): string {
  const digits = random.bytes(16).toString('hex')
  return digits.replace(/(.{8})(.{4}).(.{3}).(.{3})/, `$1-$2-4$3-${'89ab'.charAt(random.below(4))}$4-`)
}

function randomText(random: Random, call: Call): string {
  const [count, punctuation] = call.take('length', 'punctuation')
  const choices = truthy(punctuation) ? LETTERS + PUNCTUATION : LETTERS
  const length = Math.max(0, asInteger(count))
  call.budget.step(length)
  return Array.from({length}, () => choices[random.below(choices.length)]).join('')
}

/** Jinja2's filters, tests and functions, with those of the extensions that cookiecutter always loads. */
export function createWorld(clock: Date, random: Random): World {
  const functions: Record<string, Callable> = {
    range,
    cycler,
    joiner,
    dict: dictFrom,
    namespace: (call) =>
      new Instance(
        'namespace',
        new Map(
          dictFrom(call)
            .entries()
            .map(([key, value]) => [str(key), value]),
        ),
      ),
    lipsum: () => refuse('lipsum()'),
    uuid4: () => uuid4(random),
    random_ascii_string: (call) => randomText(random, call),
  }
  const world: World = {filters: {}, tests: {}, names: new Map(Object.entries(functions))}
  world.tests = createTests(world)
  world.filters = {
    ...TEXT_FILTERS,
    ...NUMBER_FILTERS,
    ...LIST_FILTERS,
    ...higherFilters(world),
    slugify,
    jsonify(value, call) {
      const [indent = 4n] = call.take('indent')
      return toJson(value, indentation(indent, call))
    },
    random(value) {
      const items = itemsOf(value)
      return items.length > 0 ? (items[random.below(items.length)] ?? null) : new Unset('a random item of nothing')
    },
    '{% now %}': (zone, call) => now(clock, zone, call),
  }
  return world
}
