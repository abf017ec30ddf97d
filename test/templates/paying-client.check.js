import {generatePrivateKey} from 'viem/accounts'
import {expect, test} from 'vitest'
import {checkBuyer} from './support/buyer-checks.js'

const state = checkBuyer('paying-client')

/** Runs the command for some cities. Resolves to its outcome, the cities it got and how many payments moved. */
async function buy(cities, env) {
  const urls = cities.map((city) => `${state.server.url}/weather?city=${city}`)
  let outcome
  const payments = await state.paymentsDuring(async () => {
    outcome = await state.project.attempt(['npm', 'start', '--silent', '--', ...urls], {...state.server.buyerEnv, ...env})
  })
  const lines = outcome.stdout.split('\n').filter(Boolean)
  return {...outcome, payments, cities: lines.map((line) => JSON.parse(line).city)}
}

test('it pays exactly the price, to the allowed payee', async () => {
  const run = await buy(['Faro'], {ALLOWED_PAY_TO: state.server.payTo.toLowerCase()})
  expect(run).toMatchObject({code: 0, payments: 1, cities: ['Faro']})
  expect(run.stderr).toContain('paid $1.25, $1.75 left')
})

test('it stops at the budget', async () => {
  const run = await buy(['Faro', 'Oslo', 'Rome', 'Bern'])
  expect(run).toMatchObject({code: 1, payments: 2, cities: ['Faro', 'Oslo']})
  expect(run.stderr).toContain('above the $0.50 left of the $3.00 budget')
})

test.each([
  ['a cap one unit under the price', {MAX_PAYMENT: '1.249999'}, 'above the cap of $1.249999'],
  ['another payee', {ALLOWED_PAY_TO: `0x${'12'.repeat(20)}`}, 'ALLOWED_PAY_TO'],
  ['another network', {NETWORK: 'eip155:8453'}, 'no exact USDC payment'],
  ['an unfunded buyer', {BUYER_PRIVATE_KEY: generatePrivateKey()}, /refused a payment of \$1\.25: .*insufficient/],
])('it stops and nothing moves, given %s', async (_, env, message) => {
  const run = await buy(['Faro', 'Oslo'], env)
  expect(run).toMatchObject({code: 1, payments: 0, cities: []})
  expect(run.stderr).toMatch(message)
})
