import fs from 'node:fs'
import {expect} from 'vitest'

/** Creates the project `app` afresh, and adds its `files` to the outcome. */
export async function createFrom(space, spec, args = [], env = {}) {
  fs.rmSync(space.path('app'), {recursive: true, force: true})
  const outcome = await space.run(['create', spec, 'app', '--json', '--no-git', ...args], {env})
  return Object.assign(outcome, {files: outcome.code === 0 ? space.tree('app') : outcome.json})
}

/** The error of a `createFrom` whose source cannot be had. */
export async function sourceFailure(...args) {
  const {code, json} = await createFrom(...args)
  expect(code, JSON.stringify(json)).toBe(4)
  return json.error
}

export const recordOf = (space) => JSON.parse(space.read('app/.x402.json')).template
