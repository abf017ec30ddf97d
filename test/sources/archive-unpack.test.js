import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import {describe, expect, test} from 'vitest'
import {tableCrc32} from '../../src/system/archive/crc.ts'
import {unpackArchive} from '../../src/system/archive/unpack.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {crc32, entriesOf, tar, tarGz, zip} from '../support/archives.js'
import {isWindows, readTree, workspace, writeTree} from '../support/workspace.js'

const FILE = {name: 'a.txt', data: 'some text '.repeat(200)}
const MB = 1024 * 1024

async function unpack(bytes, {limits, signal = new AbortController().signal} = {}) {
  const {cwd} = workspace()
  writeTree(cwd, {archive: bytes, out: {directory: true}})
  const [folder, warnings] = [path.join(cwd, 'out'), []]
  const options = {limits: {...DEFAULT_LIMITS, ...limits}, signal, warn: (it) => warnings.push(it), label: 'a.zip'}
  try {
    const {commit} = await unpackArchive(path.join(cwd, 'archive'), folder, options)
    return {commit, folder, warnings, tree: readTree(folder, [])}
  } finally {
    expect(fs.readdirSync(cwd).sort()).toEqual(['archive', 'out'])
  }
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes)
  copy[at < 0 ? copy.length + at : at] ^= 0xff
  return copy
}

describe.each([
  ['zip', zip],
  ['zip64', (entries) => zip(entries, {zip64: true, comment: 'long '.repeat(900)})],
  ['tar', tar],
  ['tar.gz', tarGz],
])('a %s', (_, pack) => {
  test.each([
    [
      {'any-1f2e/a': '1', 'any-1f2e/any-1f2e/b': '2'},
      {a: '1', 'any-1f2e/b': '2'},
    ],
    [{'./top/a': '1', '.DS_Store': 'x', 'top/.git/config': 'x', 'top/sub/.GIT': 'x'}, {a: '1'}],
    [{'top/only/a': '1'}, {'only/a': '1'}],
    [{'src/x402.toml': '1'}, {'x402.toml': '1'}],
    [{'src/main.rs': '1'}],
    [{'{{name}}/Cargo.toml': '1'}],
    [{'.github/ci.yml': '1'}],
    [{'one/a': '1', 'two/é': ''}],
    [{a: '1'}],
  ])('loses only a wrapping folder: %j', async (tree, expected = tree) => {
    expect((await unpack(pack(entriesOf(tree)))).tree).toEqual(expected)
  })

  test.skipIf(isWindows)('keeps modes and inner links, and names the links that lead out', async () => {
    const {tree, warnings, folder} = await unpack(
      pack([
        {name: 't/run', data: '1', mode: 0o104755},
        {name: 't/locked', data: '2', mode: 0o100400},
        {name: 't/empty/'},
        {name: 't/d/up', link: '..'},
        {name: 't/chain', link: 'd/up/../run'},
        {name: 't/out', link: '../t/run'},
        {name: 't/absolute', link: '/somewhere'},
        {name: 't/hooks', link: '.git/hooks'},
      ]),
    )
    expect(tree).toEqual({
      run: '1',
      locked: '2',
      empty: {directory: true},
      'd/up': {link: '..'},
      chain: {link: 'd/run'},
    })
    expect(['run', 'locked'].map((name) => fs.statSync(path.join(folder, name)).mode & 0o7700)).toEqual([0o700, 0o600])
    expect(warnings.map((it) => /link (\w+)/.exec(it)[1])).toEqual(['out', 'absolute', 'hooks'])
  })

  test.each([
    [[{name: '../out2/x'}]],
    [[{name: 'a/../../x'}]],
    [[{name: '..\\x'}]],
    [[{name: 'C:/x'}]],
    [[{name: 'l', link: '..'}, {name: 'l/x'}]],
    [[{name: 'l/x'}, {name: 'l', link: '..'}]],
    [[{name: 'f'}, {name: 'f/x'}]],
  ])('is refused for %j', async (entries) => {
    await expect(unpack(pack(entries))).rejects.toMatchObject({code: 'archive-unsafe', exitCode: 4})
  })

  test('replaces a link by a later file instead of writing through it', async () => {
    const {tree, warnings} = await unpack(
      pack([
        {name: 'a', link: '../x'},
        {name: 'a', data: 'later'},
      ]),
    )
    expect(tree).toEqual({a: 'later'})
    expect(warnings).toEqual(['a.zip holds a more than once; the last one is used.'])
  })

  test.each([
    ['unpacked_bytes', 4000, entriesOf({a: FILE.data, b: FILE.data})],
    ['entries', 3, entriesOf({a: '', b: '', c: ''})],
    ['depth', 2, entriesOf({'top/a/b/file': ''})],
    ['depth', 2, entriesOf({'a/b/file': '', other: ''})],
  ])('may reach the limit %s and not pass it', async (name, most, entries) => {
    await unpack(pack(entries), {limits: {[name]: most}})
    await expect(unpack(pack(entries), {limits: {[name]: most - 1}})).rejects.toThrow(`the limit "${name}"`)
  })

  test('streams a large entry whole, and stops when cancelled', async () => {
    const data = '0123456789abcdef'.repeat(MB / 8)
    const bytes = pack([{name: 'big', data}])
    expect((await unpack(bytes)).tree.big === data).toBe(true)
    await expect(unpack(bytes, {signal: AbortSignal.abort()})).rejects.toMatchObject({code: 'cancelled'})
  })

  test('either gives the right text or a clear error, wherever it is cut or a byte is changed', async () => {
    const whole = pack([FILE])
    const step = Math.ceil(whole.length / 40)
    // A plain tar has no checksum of its contents.
    const changeable = pack === tar ? 512 : whole.length
    for (let at = 0; at < whole.length; at += step) {
      for (const bytes of [whole.subarray(0, at), ...(at < changeable ? [flipped(whole, at)] : [])]) {
        const outcome = await unpack(bytes).catch((error) => error)
        if (outcome.tree) expect(Object.values(outcome.tree), `at ${at}`).toEqual([FILE.data])
        else expect(outcome, `at ${at}`).toMatchObject({name: 'X402Error', fix: expect.any(String)})
      }
    }
  })
})

test('zips from Windows and macOS read like any other', async () => {
  const fork = Buffer.from([0, 5, 0x16, 7, 0, 2])
  const {tree, warnings} = await unpack(
    zip([
      {name: 'top\\empty\\', host: 0},
      {name: 'top\\src\\a.txt', data: '1', host: 0, method: 0},
      {name: Buffer.from('top/caf\x82.txt', 'latin1'), data: '2', host: 0},
      {name: Buffer.from('top/\x93\xfa.txt', 'latin1'), unicodeName: 'top/日.txt', data: '3', host: 0},
      {name: 'top/._mine', data: '4'},
      ...entriesOf({'__MACOSX/top/._a': fork, '._top': fork, 'top/._b': fork}),
    ]),
  )
  expect(tree).toEqual({empty: {directory: true}, 'src/a.txt': '1', 'café.txt': '2', '日.txt': '3', '._mine': '4'})
  expect(warnings).toEqual([expect.stringContaining('code page 437: top/café.txt.')])
})

test('a hard link in a tar becomes a copy that counts, and devices are named and left out', async () => {
  const bytes = tar([
    FILE,
    {name: 'copy', type: '1', link: './a.txt'},
    {name: 'stolen', type: '1', link: '../archive'},
    {name: 'device', type: '3'},
    {name: 'pipe', type: '6'},
  ])
  const {tree, warnings} = await unpack(bytes)
  expect(tree).toEqual({'a.txt': FILE.data, copy: FILE.data})
  expect(warnings.map((it) => /out (\w+)/.exec(it)[1])).toEqual(['stolen', 'device', 'pipe'])
  await expect(unpack(bytes, {limits: {unpacked_bytes: 3000}})).rejects.toThrow('"unpacked_bytes"')
})

test.each(
  [
    ['no bytes', '', 'archive-empty'],
    ['a zip of nothing', zip([]), 'archive-empty'],
    ['a tar of nothing', tarGz([]), 'archive-empty'],
    ['a login page', '\uFEFF\n<!DOCTYPE html><title>Sign in</title>', 'not-an-archive', 'web page'],
    ['gzipped text', zlib.gzipSync(FILE.data), 'not-an-archive', 'gzipped'],
    ['a tar gzipped twice', zlib.gzipSync(tarGz([FILE])), 'not-an-archive'],
    ['an xz file', Buffer.from('\xFD7zXZ\0', 'latin1'), 'archive-unsupported', 'xz'],
    ['a zip in LZMA', zip([{...FILE, method: 14}]), 'archive-unsupported', 'LZMA'],
    ['a sparse tar', tar([{...FILE, type: 'S'}]), 'archive-unsupported', 'sparse'],
    ['an encrypted zip', zip([{...FILE, flags: 1}]), 'archive-encrypted'],
    ['a cut zip', zip([FILE]).subarray(0, -5), 'archive-truncated'],
    ['a cut tar.gz', tarGz([FILE]).subarray(0, -5), 'archive-truncated'],
    ['a tar cut in a file', tar([FILE]).subarray(0, 1000), 'archive-truncated'],
    ['a tar cut between files', tar([FILE, FILE]).subarray(0, 2560), 'archive-truncated'],
    ['a wrong CRC in a zip', zip([{...FILE, crc: 1}]), 'archive-corrupt', 'a.txt fails its CRC'],
    ['a wrong CRC in a gzip', flipped(tarGz([FILE]), -6), 'archive-corrupt'],
    ['a broken second tar header', flipped(tar([FILE, FILE]), 2561), 'archive-corrupt'],
    ['a small entry larger than declared', zip([{...FILE, size: 9}]), 'archive-corrupt', 'size'],
    [
      'a large entry larger than declared',
      zip([{name: 'a', data: Buffer.alloc(4 * MB), size: 2 * MB}]),
      'archive-corrupt',
      'size',
    ],
    ['a zip that hides an entry', zip([FILE, FILE], {count: 1}), 'archive-corrupt'],
    ['a zip that claims one more', zip([FILE], {count: 2}), 'archive-corrupt'],
    ['endless padding', zlib.gzipSync(Buffer.concat([tar([FILE]), Buffer.alloc(20 * MB)])), 'archive-corrupt'],
    ['a claim of a trillion entries', zip([FILE], {zip64: true, count: 1e12}), 'limit-exceeded', '"entries"'],
    ['a claim of a terabyte', zip([{...FILE, size: 1e12}], {zip64: true}), 'limit-exceeded', '"unpacked_bytes"'],
    ['a tar that claims 8 GB', tar([{...FILE, size: 8e9}]), 'limit-exceeded', '"unpacked_bytes"'],
  ].map(([what, bytes, code, words = 'a.zip']) => ({what, bytes, code, words})),
)('$what is explained', async ({bytes, code, words}) => {
  await expect(unpack(bytes)).rejects.toMatchObject({code, message: expect.stringContaining(words)})
})

test('the CRC for a Node without its own agrees with zlib, also in pieces', () => {
  const [crc, bytes] = [tableCrc32(), Buffer.from(Array.from({length: 999}, (_, at) => at * 7))]
  expect(crc(bytes.subarray(400), crc(bytes.subarray(0, 400)))).toBe(crc32(bytes))
})
