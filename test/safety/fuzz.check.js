import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'

const FUZZ = path.join(import.meta.dirname, '../../fuzz')

// Targets import from deep within src/, where no compiler tells them of a rename.
test('every fuzz target starts, and takes a few inputs without a finding', () => {
  const args = [path.join(FUZZ, 'run.js'), '--seed', '1', '--inputs', '20']
  const {status, stdout} = spawnSync(process.execPath, args, {encoding: 'utf8'})
  expect(stdout.match(/: 20 inputs, .* 0 findings$/gm), stdout).toHaveLength(fs.readdirSync(`${FUZZ}/targets`).length)
  expect(status).toBe(0)
})
