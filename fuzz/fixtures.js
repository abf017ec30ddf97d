// What the targets share. A target is `{seeds, tokens, nests?, chains?, grammar | write(dice), run(text, probe)}`.
import fs from 'node:fs'
import path from 'node:path'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {INHERITED, NUMBERS, words} from './inputs.js'

/** Small, so that an endless loop costs little. */
export const limits = {...DEFAULT_LIMITS, steps: 20_000, milliseconds: 500, rendered_file_bytes: 1_000_000}
export const clock = new Date('2031-06-15T12:00:00Z')

export const variables = () => ({
  s: 'Hello World',
  u: 'héllo 🐀',
  n: 7,
  x: 0.5,
  t: true,
  list: ['b', 'a', 2, null],
  rows: [{id: 2, on: true}, {id: 1}],
  map: {id: 'v', 10: [1]},
})

const TEXTS = [
  ...['', ' ', 'a b', 'a,b', 'é🐀ß', '<b>&#99999999;&amp;', '%E0%A4', 'now', '2024-02-29', '2024-13-45 25:61:00 +9999'],
  ...words(
    'id on a 12 -1.5 1e999 1.0e999 nan ( [a- (a*)*b %s %5.200f %c %Y-%j %999999999d %:z % {} {0:>9} {:.200f} UTC',
  ),
  ...INHERITED,
]

/** Rules that every template language can use. */
export const LITERALS = {
  int: ['0', '1', '2', '3', '-1', '5', '10', ...NUMBERS],
  float: ['0.0', '1.5', '-0.5', '0.000001', '123456789012345678901234.5', `${'9'.repeat(310)}.0`],
  string: TEXTS.map((text) => `"${text}"`),
  name: Object.keys(variables()),
  key: ['id', 'on', 'size', 'first', 'last', ...INHERITED],
}

/** Makes something that is costly to make, such as an engine, once. */
export function once(make) {
  let made
  return (...args) => (made ??= make(...args))
}

/** A template folder that holds `files`, for includes to read. */
export function templateFolder(scratch, files) {
  const root = path.join(scratch, 'template')
  fs.mkdirSync(root, {recursive: true})
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(root, name), text)
  return root
}

/** Inspects a text as `validate` does, then renders it whatever that said, as `create` does. */
export async function inspectAndRender(engine, text, values, {parsed, note}) {
  const {problems} = engine.inspect(text, 'a.txt')
  for (const {message} of problems) note(message)
  if (problems.length === 0) parsed()
  const output = await engine.render(text, values, 'a.txt')
  if (typeof output !== 'string') throw new Error('The output is no text.')
}
