import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {workspace} from './support/workspace.js'

test('a damaged or unwritable code cache changes nothing, and a damaged one is replaced', async () => {
  const space = workspace()
  const info = async (env) => {
    const {code, stdout, stderr} = await space.run(['info', 'hono-api'], {env: {X402_CODE_CACHE_DIR: '', ...env}})
    return {code, stdout, stderr}
  }
  const first = await info()
  const folder = path.join(space.env.X402_CACHE_DIR, 'code')
  const file = path.join(folder, fs.readdirSync(folder)[0])
  const {ino} = fs.statSync(file)
  expect([first.code, await info(), fs.statSync(file).ino]).toEqual([0, first, ino])

  const damaged = fs.readFileSync(file).map((byte, at) => (at > 5000 && at % 97 === 0 ? ~byte : byte))
  for (const bytes of [damaged, Buffer.alloc(0)]) {
    fs.writeFileSync(file, bytes)
    expect(await info()).toEqual(first)
    expect(fs.readFileSync(file).equals(bytes)).toBe(false)
  }
  expect(await info({X402_CACHE_DIR: path.join(file, 'below-a-file')})).toEqual(first)
})
