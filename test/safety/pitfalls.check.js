import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {runCapped} from '../support/capped.js'
import {HEADER, isWindows, workspace} from '../support/workspace.js'

const MB = 1024 * 1024

test.skipIf(isWindows)('an asset of more than 2 GB is copied and hashed in little memory', async () => {
  const space = workspace()
  const template = space.template({'x402.toml': HEADER, 'asset.bin': ''})
  // Past what Node reads into one buffer.
  const size = 2049 * MB
  const descriptor = fs.openSync(path.join(template, 'asset.bin'), 'r+')
  fs.writeSync(descriptor, 'end', size - 3)
  fs.closeSync(descriptor)
  const {code, peakBytes} = await runCapped(space, ['create', template, 'app', '--no-git'])
  expect([code, fs.statSync(space.path('app/asset.bin')).size]).toEqual([0, size])
  expect(peakBytes).toBeLessThan(150 * MB)
})

test.skipIf(isWindows)('many large files are not all held at once', async () => {
  const space = workspace()
  const text = Buffer.alloc(MB, 'plain text\n')
  const files = Object.fromEntries(Array.from({length: 300}, (_, index) => [`${index}.txt`, text]))
  const template = space.template({'x402.toml': HEADER, ...files})
  const {code, peakBytes} = await runCapped(space, ['create', template, 'app', '--no-git'])
  expect([code, fs.readFileSync(space.path('app/299.txt')).equals(text)]).toEqual([0, true])
  expect(peakBytes).toBeLessThan(250 * MB)
})
