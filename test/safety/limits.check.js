// Each limit at its default, through the binary and under a memory cap. Time is printed and never asserted.
import fs from 'node:fs'
import path from 'node:path'
import {Readable} from 'node:stream'
import zlib from 'node:zlib'
import {afterAll, describe, expect, test} from 'vitest'
import {tar, zip} from '../support/archives.js'
import {CAP_BYTES, runCapped} from '../support/capped.js'
import {serve} from '../support/server.js'
import {isWindows, workspace} from '../support/workspace.js'
import * as cases from './limits.cases.js'

const {MB, times} = cases
const runs = []

afterAll(() => {
  const most = (key) => runs.toSorted((a, b) => b[key] - a[key]).slice(0, 5)
  const show = (it) => `${it.cpuSeconds.toFixed(1)} s, ${Math.round(it.peakBytes / MB)} MB: ${it.what}`
  const total = runs.reduce((sum, it) => sum + it.cpuSeconds, 0).toFixed(0)
  const lists = ['Slowest:', ...most('cpuSeconds').map(show), 'Largest:', ...most('peakBytes').map(show)]
  console.log([`${runs.length} runs took ${total} s of CPU.`, ...lists].join('\n'))
})

async function run(space, command, spec) {
  const outcome = await runCapped(space, [
    command,
    spec,
    ...(command === 'create' ? ['app', '--no-git'] : []),
    '--json',
  ])
  runs.push({...outcome, what: `${expect.getState().currentTestName} (${command})`})
  expect(outcome.peakBytes, outcome.stderr).toBeLessThan(CAP_BYTES)
  return outcome
}

async function expectRefusal(space, command, spec, {exit, code, message}) {
  const outcome = await run(space, command, spec)
  expect(outcome.json.problems ?? [outcome.json.error]).toContainEqual(
    expect.objectContaining({code, message: expect.stringMatching(message), fix: expect.stringMatching(/\w/)}),
  )
  expect(outcome.code).toBe(exit)
  expect([...fs.readdirSync(space.cwd), ...fs.readdirSync(space.temporary)]).toEqual([])
}

const passing = (limit) => ({exit: 3, code: 'limit-exceeded', message: new RegExp(`limit "(${limit})"`)})

describe.skipIf(isWindows).each([
  ['The size of', cases.MANIFESTS],
  ['The nesting of', cases.NESTING],
  ['Work:', cases.LOOPS],
  ['Size:', cases.SIZES],
  ['Backtracking in', cases.PATTERNS],
  ['Many', cases.TOTALS],
])('%s', (_, table) => {
  test.for(table)('%s is refused by %s', async ([, limit, tree, commands = ['create']]) => {
    const space = workspace()
    const template = space.template(tree())
    for (const command of commands) await expectRefusal(space, command, template, passing(limit))
  })
})

test.for(cases.WITHIN)('%s stays under the cap', async ([, command, tree]) => {
  const space = workspace()
  const outcome = await run(space, command, space.template(tree()))
  expect(outcome.code, outcome.stdout.slice(0, 500)).toBe(0)
})

test("Jinja's includes stop at a depth of their own, and the message says which", async () => {
  const files = (count) => times(count + 1, (n) => [`${n}`, n < count ? `{% include "${n + 1}" %}` : 'end'])
  const space = workspace()
  const chained = (count) => space.template(cases.jinja(Object.fromEntries(files(count))))
  await expectRefusal(space, 'create', chained(26), {...passing('depth'), message: /"depth", which is fixed at 25/})
  await run(space, 'create', chained(25))
  expect(space.read('app/0')).toBe('end')
})

function* forever(chunk) {
  for (;;) yield chunk
}

test.for([
  ['says that it is too large', (response) => response.writeHead(200, {'content-length': 501 * MB}).write('PK')],
  ['never ends', (response) => Readable.from(forever(Buffer.alloc(MB))).pipe(response)],
])('a download that %s is refused', async ([, answer]) => {
  const {url} = await serve((_request, response) => answer(response))
  const refusal = {...passing('download_bytes'), exit: 4, code: 'download-too-large'}
  await expectRefusal(workspace(), 'create', `${url}/a.zip`, refusal)
})

const ZEROS = Buffer.alloc(16 * MB)

/** Deflate's blocks and gzip's members can both be strung together, so gigabytes are packed in no time. */
function deflatedZeros(count) {
  const block = zlib.deflateRawSync(ZEROS, {finishFlush: zlib.constants.Z_FULL_FLUSH})
  return Buffer.concat([...times(count, () => block), zlib.deflateRawSync('')])
}

function gzippedZeros(files, blocksEach) {
  const block = zlib.gzipSync(ZEROS)
  const header = (index) => zlib.gzipSync(tar([{name: `f${index}`, size: blocksEach * ZEROS.length}]).subarray(0, 512))
  return Buffer.concat(times(files, (index) => [header(index), ...times(blocksEach, () => block)]).flat())
}

/** A zip whose list names one entry's bytes `count` times. */
function overlapping(count, entry) {
  const single = zip([entry])
  const start = single.readUInt32LE(single.length - 6)
  const [record, end] = [single.subarray(start, -22), Buffer.from(single.subarray(-22))]
  for (const at of [8, 10]) end.writeUInt16LE(count, at)
  end.writeUInt32LE(record.length * count, 12)
  return Buffer.concat([single.subarray(0, start), ...times(count, () => record), end])
}

function repeatedTar(count, entry) {
  return zlib.gzipSync(Buffer.concat(Array(count).fill(tar([entry]).subarray(0, 512))), {level: 1})
}

const deepNames = (count) => times(count, (index) => ({name: `${index}/${'d/'.repeat(46)}a`, method: 0}))
const corrupt = (message) => ({exit: 4, code: 'archive-corrupt', message})
const [UNPACKED, ENTRIES] = [passing('unpacked_bytes'), passing('entries')]
const bomb = (size) => ({name: 'a', packed: deflatedZeros(129), size})

test.for([
  ['a zip with an honest size', UNPACKED, () => zip([bomb(129 * 16 * MB)]), ['create', 'validate', 'info']],
  ['a zip with a false size', corrupt(/not of the size/), () => zip([bomb(10)])],
  ['a zip with a false size that streams', corrupt(/not of the size/), () => zip([bomb(2 * MB)])],
  ['a zip whose entries overlap', corrupt(/list of files/), () => overlapping(1000, {name: 'a', data: ZEROS})],
  ['a zip that claims too many entries', ENTRIES, () => zip([{name: 'a'}], {zip64: true, count: 200_001})],
  ['a zip that implies too many folders', ENTRIES, () => zip(deepNames(4300))],
  ['a zip with deep folders', passing('depth'), () => zip([{name: `${'d/'.repeat(30_000)}a`}])],
  ['a tar.gz with one huge file', UNPACKED, () => gzippedZeros(1, 129)],
  ['a tar.gz with many large files', UNPACKED, () => gzippedZeros(129, 1)],
  ['a tar.gz with too many entries', ENTRIES, () => repeatedTar(200_001, {name: 'a'})],
])('%s is refused, and nothing of it is kept', async ([, refusal, pack, commands = ['create']]) => {
  const space = workspace()
  const file = path.join(space.root, 'template.zip')
  fs.writeFileSync(file, pack())
  for (const command of commands) await expectRefusal(space, command, file, refusal)
  const downloads = path.join(space.env.X402_CACHE_DIR, 'downloads')
  expect(fs.existsSync(downloads) ? fs.readdirSync(downloads) : []).toEqual([])
})

test('an archive within an archive is copied and not unpacked', async () => {
  const space = workspace()
  const [file, inner] = [path.join(space.root, 'template.zip'), zip([bomb(129 * 16 * MB)])]
  fs.writeFileSync(file, zip([{name: 'inner.zip', data: inner}]))
  expect((await run(space, 'create', file)).code).toBe(0)
  expect(fs.readFileSync(space.path('app/inner.zip')).equals(inner)).toBe(true)
})

test('a folder with too many files is refused', async () => {
  const space = workspace()
  const template = space.template(cases.x402(Object.fromEntries(times(201, (folder) => [`${folder}/a`, '']))))
  // Hard links are the quickest to make.
  for (let index = 0; index < 200_000; index++) {
    const first = path.join(template, `${index % 201}/a`)
    fs.linkSync(first, first + index)
  }
  await expectRefusal(space, 'create', template, ENTRIES)
})
