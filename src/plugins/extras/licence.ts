import fs from 'node:fs'
import path from 'node:path'
import {brotliDecompressSync} from 'node:zlib'
import {usageError} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'
import {packageRoot} from '../../system/package-root.js'

/** The two of liftoff's spellings that are no SPDX ids. */
const ALIASES = new Map([
  ['bsd-2.0', 'BSD-2-Clause'],
  ['bsd-3.0', 'BSD-3-Clause'],
])

/** Offered first for a slip, since among all ids some obscure one is always as near. */
const COMMON = [
  'MIT',
  'Apache-2.0',
  'BSD-3-Clause',
  'BSD-2-Clause',
  'GPL-3.0',
  'GPL-2.0',
  'LGPL-3.0',
  'LGPL-2.1',
  'AGPL-3.0',
  'MPL-2.0',
  'EPL-2.0',
  'ISC',
  'Unlicense',
]

/** A notice to fill in stands at the top. One further down is a sample in an appendix, and part of the licence. */
const HEAD_LENGTH = 400
const BLANK_NOTICE =
  /^([ \t]*Copyright\b[ :]*(?:\(c\)|©)?) *(?:\$?[<[{]+(?:years?|jahr|yyyy|dates?|xxxx)\b[^\n]*[>\]}]|YEAR by AUTHOR EMAIL|year copyright holder)/im

/** SPDX gives the ISC licence with that consortium's own notices where other texts have a blank. */
const ISC_NOTICES = /^ISC License:\s+(Copyright .*\n)+/
const OTHER_BLANK = /^(?=.*copyright).*(<[a-z ]+>|\(YEAR\)|4-digit-year)/im

/** Written by scripts/licence-texts.js. */
function readPacked(name: string): Buffer {
  return fs.readFileSync(path.join(packageRoot(), 'dist', 'licences', name))
}

function readIndex(): Record<string, number> {
  return JSON.parse(readPacked('index.json').toString()) as Record<string, number>
}

/** The SPDX id that `typed` spells. */
export function findLicence(typed: string): string {
  const ids = Object.keys(readIndex())
  const wanted = typed.trim().toLowerCase()
  const id = ALIASES.get(wanted) ?? ids.find((it) => it.toLowerCase() === wanted)
  if (id) return id
  // A long spelling is nearer to its own id than to a common one that it merely starts with.
  const [first, second] = wanted.length > 10 ? [ids, COMMON] : [COMMON, ids]
  throw usageError({
    code: 'unknown-license',
    message: `There is no licence called ${JSON.stringify(typed)}.`,
    fix: `${didYouMean(typed, first) || didYouMean(typed, second)}Give an id from https://spdx.org/licenses, such as MIT or Apache-2.0.`,
  })
}

export function licenceText(id: string): string {
  const block = brotliDecompressSync(readPacked(`${readIndex()[id]}.br`)).toString()
  const text = (JSON.parse(block) as Record<string, string>)[id] ?? ''
  return `${text.replace(ISC_NOTICES, 'ISC License\n\nCopyright (c) <year> <owner>\n').trimEnd()}\n`
}

/** Whether the notice has blanks of a shape that we cannot fill. */
export function hasOtherBlanks(text: string): boolean {
  return !needsHolder(text) && OTHER_BLANK.test(text.slice(0, HEAD_LENGTH))
}

export function needsHolder(text: string): boolean {
  return (BLANK_NOTICE.exec(text)?.index ?? Infinity) < HEAD_LENGTH
}

export function fillLicence(text: string, holder: string, year: number): string {
  return text.replace(BLANK_NOTICE, (_notice, start: string) => `${start.trimEnd()} ${year} ${holder}`)
}
