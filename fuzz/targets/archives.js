// The zip directory and the zip and tar loops. An input's characters are the archive's bytes.
import fs from 'node:fs'
import path from 'node:path'
import {kindOf} from '../../src/system/archive/kind.ts'
import {unpackTar} from '../../src/system/archive/tar.ts'
import {unpackZip} from '../../src/system/archive/zip.ts'
import {isX402Error} from '../../src/system/errors.ts'
import {tar, tarGz, zip} from '../../test/support/archives.js'
import {limits} from '../fixtures.js'
import {createDice} from '../random.js'

const NAMES = ['a', 'top/', 'top/b.txt', 'é', '', 'a\\b', 'a'.repeat(120)]
const DATA = [
  '',
  'text',
  'a'.repeat(3000),
  '12 path=a/b\n',
  '11 size=-1\n',
  '14 size=1e999\n',
  '14 linkpath=1\n',
  '9 path=1\n',
]
const SIZES = [0, 1, 511, 0xffff, 0x7fffffff, 0xffffffff]

function write(dice) {
  const sometimes = (choices) => (dice.oneIn(8) ? dice.pick(choices) : undefined)
  const entries = Array.from({length: 1 + dice.below(3)}, () => ({
    name: dice.pick(NAMES),
    data: dice.pick(DATA),
    link: sometimes(NAMES),
    size: sometimes(SIZES),
    type: dice.oneIn(3) ? dice.pick([...'01235xxxgLKSDZ']) : undefined,
    method: sometimes([0, 0, 12, 99]),
    flags: sometimes([1, 8, 0x800]),
    host: sometimes([0, 10]),
    unicodeName: sometimes(NAMES),
  }))
  const options = {zip64: dice.oneIn(3), count: sometimes([0, 9, 0xffff]), comment: sometimes(['PK\x05\x06', 'note'])}
  const bytes = dice.pick([zip, zip, tar, tarGz])(entries, options)
  // Most other mutations shift every offset, which the first check notices.
  if (dice.oneIn(3)) bytes.fill(dice.pick([0, 1, 0x80, 0xff]), ...spanIn(bytes, dice))
  return bytes.toString('latin1')
}

function spanIn({length}, dice) {
  const start = dice.below(length)
  return [start, Math.min(length, start + dice.pick([1, 2, 4, 8]))]
}

export default {
  seeds: Array.from({length: 60}, (_, index) => write(createDice(0, index))),
  tokens: ['PK\x01\x02', 'PK\x03\x04', 'PK\x05\x06', 'PK\x06\x06', 'PK\x06\x07', '\x1f\x8b', '\xff\xff\xff\xff', '\0'],
  write,
  async run(text, {parsed, note, folder}) {
    const file = path.join(folder, 'archive')
    fs.writeFileSync(file, text, 'latin1')
    // Entries are dropped, so that no fuzzed name reaches the disk.
    const take = (name) => {
      if (typeof name !== 'string') throw new TypeError('The name of an entry is no text.')
      parsed()
    }
    const addLink = (name, target) => [name, target].forEach(take)
    const destination = {openFile: take, addFolder: take, leaveOut: take, addLink, addHardLink: addLink}
    Object.assign(destination, {write() {}, closeFile() {}})
    const options = {limits, label: 'a', signal: new AbortController().signal, warn: note}
    const kind = kindOf(file, 'a')
    try {
      if (kind === 'zip') await unpackZip(file, destination, options)
      else await unpackTar(file, destination, {...options, isGzipped: kind === 'gzip'})
    } catch (error) {
      // However a library trips over damaged bytes, "damaged" is the truth.
      if (isX402Error(error) && error.code === 'archive-corrupt') delete error.cause
      throw error
    }
  },
}
