import path from 'node:path'
import {afterAll, beforeAll, expect, test} from 'vitest'
import {AWKWARD_DESCRIPTION, AWKWARD_NAME, borrowModules, cleanUps, generate, npmInstall} from './project.js'
import {serveInSandbox} from './sandbox.js'

/** $1.25 in the token's units: above the SDK's own cap of $1, which must not overrule the template's. */
export const PRICE = 1_250_000n

/**
 * Declares what both buyer templates share. The buyer's answers allow two payments of PRICE to a generated hono-api.
 * Returns an object on which `project` and `server` (see serveInSandbox) are set by the time that tests run, and
 * `paymentsDuring(act)`, which resolves to how many times PRICE moved from buyer to payee.
 */
export function checkBuyer(template) {
  const {defer, run} = cleanUps()
  const state = {
    async paymentsDuring(act) {
      const before = await state.server.balances()
      await act()
      const after = await state.server.balances()
      const received = after.payee - before.payee
      expect([before.buyer - after.buyer, received % PRICE]).toEqual([received, 0n])
      return Number(received / PRICE)
    },
  }
  afterAll(run)
  beforeAll(async () => {
    const answers = {description: AWKWARD_DESCRIPTION, max_payment: '$1.25', budget: '3'}
    state.project = await generate(template, {name: AWKWARD_NAME, answers, defer, tested: true})
    const api = await generate('hono-api', {answers: {price: '1.25'}, defer})
    await npmInstall(api)
    state.server = await serveInSandbox(api, [process.execPath, '--import', 'tsx', path.join('src', 'index.ts')], {defer})
  })

  test('it is as clean with the other answers', async () => {
    const answers = {network: 'eip155:8453', allowed_pay_to: `0x${'aB'.repeat(20)}`, budget: '999999.999999'}
    const other = await generate(template, {name: 'long-'.repeat(20) + 'name', answers})
    borrowModules(other, state.project.folder)
    await other.run('npm', 'run', 'lint')
  })

  test('it refuses to start on bad settings, naming each and repeating none', async () => {
    const key = state.server.buyerPrivateKey
    const env = {BUYER_PRIVATE_KEY: `${key}0`, NETWORK: 'base', MAX_PAYMENT: '', BUDGET: '-1', ALLOWED_PAY_TO: key}
    const {code, stdout, stderr} = await state.project.attempt(['npm', 'start', '--silent', '--', state.server.url], env)
    expect([code, stdout]).toEqual([1, ''])
    for (const name of Object.keys(env)) expect(stderr).toContain(`${name} is not`)
    expect(stderr).not.toContain(key.slice(2))
  })

  return state
}
