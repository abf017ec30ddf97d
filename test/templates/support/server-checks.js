import {once} from 'node:events'
import net from 'node:net'
import {afterAll, beforeAll, expect, onTestFinished, test, vi} from 'vitest'
import {payingClient} from './paying-client.js'
import {AWKWARD_DESCRIPTION, AWKWARD_NAME, cleanUps, generate} from './project.js'
import {decodeHeader, encodeHeader, freePort, serveInSandbox} from './sandbox.js'

/** $0.0123 in the token's units: not the default, so that the answer is seen to count. */
export const PRICE = 12_300n
const SOMEONE_ELSE = `0x${'12'.repeat(20)}`

/**
 * Declares the checks that every server template must pass. Call it at the top of a file or in a `describe`.
 *
 * - `answers`, `env`: beyond the awkward name, description and price; `env` goes to every program.
 * - `prepare(project, defer)`: readies what the template's own `[test]` steps do not. It may add to `project.env`.
 * - `instrument(project)`: edits the paid handler as a user would, so that each run first prints `handled CITY` on a
 *   line of its own, flushed, and then crashes if the city is `boom`. It rebuilds, if need be.
 * - `start`: the command that serves it.
 *
 * Returns an object on which `project` and `server` (see serveInSandbox) are set by the time that tests run.
 */
export function checkServer(template, {answers, env, prepare, instrument, start}) {
  const cleanUp = cleanUps()
  const state = {}
  afterAll(cleanUp.run)
  beforeAll(async () => {
    const all = {description: AWKWARD_DESCRIPTION, price: '$0.0123', ...answers}
    state.project = await generate(template, {name: AWKWARD_NAME, answers: all, env: {...env}, tested: true, defer: cleanUp.defer})
    await prepare?.(state.project, cleanUp.defer)
    await instrument(state.project)
    state.server = await serveInSandbox(state.project, start, cleanUp)
  })

  const send = (path, payment, indent) =>
    fetch(state.server.url + path, {headers: {'payment-signature': encodeHeader(payment, indent)}})
  const runsFor = (city) => state.server.output().split('\n').filter((line) => line.trim() === `handled ${city}`).length

  /** Resolves to what `act` moved from buyer to payee. */
  async function moved(act) {
    const before = await state.server.balances()
    await act()
    const after = await state.server.balances()
    expect(before.buyer - after.buyer).toBe(after.payee - before.payee)
    return after.payee - before.payee
  }

  /** Output arrives in order, so once a later run has shown up, every earlier one has. */
  async function settledRunsFor(city) {
    const path = `/weather?city=after${city}`
    await send(path, await state.server.sign(path))
    await vi.waitUntil(() => runsFor(`after${city}`) === 1, 10_000)
    return runsFor(city)
  }

  test('unpaid gives 402 with the price, and no method or spelling runs the handler', async () => {
    const {url, payTo, network} = state.server
    const response = await fetch(`${url}/weather?city=free`)
    expect(response.status).toBe(402)
    expect(decodeHeader(response.headers.get('payment-required')).accepts).toMatchObject([
      {scheme: 'exact', network, payTo, amount: String(PRICE)},
    ])
    for (const path of ['/weather', '/weather/', '/WEATHER', '/%77eather', '//weather']) {
      for (const method of ['GET', 'HEAD', 'POST']) {
        expect((await fetch(`${url}${path}?city=free`, {method})).ok, `${method} ${path}`).toBe(false)
      }
    }
    expect(await settledRunsFor('free')).toBe(0)
  })

  test('paid gives 200 and moves exactly the price', async () => {
    const pay = async () => {
      const {json} = await state.server.pay('/weather?city=Porto')
      expect(json).toMatchObject({status: 200, amount: String(PRICE), receipt: {success: true}})
      expect(JSON.stringify(json.body)).toContain('Porto')
    }
    expect(await moved(pay)).toBe(PRICE)
  })

  test('a replayed payment moves nothing', async () => {
    const path = '/weather?city=replay'
    const payment = await state.server.sign(path)
    expect((await send(path, payment)).status).toBe(200)
    expect(await moved(async () => expect((await send(path, payment)).status).toBe(402))).toBe(0n)
    expect(await settledRunsFor('replay')).toBe(1)
  })

  test('a tampered, underpaid or misdirected payment moves nothing', async () => {
    const path = '/weather?city=cheat'
    const tampered = await state.server.sign(path, {amount: '1'})
    tampered.payload.authorization.value = String(PRICE)
    const underpaid = await state.server.sign(path, {amount: String(PRICE - 1n)})
    const payments = [
      tampered,
      underpaid,
      {...underpaid, accepted: {...underpaid.accepted, amount: String(PRICE - 1n)}},
      await state.server.sign(path, {payTo: SOMEONE_ELSE}),
    ]
    const cheat = async () => {
      for (const payment of payments) expect((await send(path, payment)).status).toBe(402)
    }
    expect(await moved(cheat)).toBe(0n)
    expect(await settledRunsFor('cheat')).toBe(0)
  })

  test('a failing handler charges nothing', async () => {
    const path = '/weather?city=boom'
    const payment = await state.server.sign(path)
    expect(await moved(async () => expect((await send(path, payment)).status).toBe(500))).toBe(0n)
    expect(await settledRunsFor('boom')).toBe(1)
  })

  test('one payment sent five times at once, in five spellings, runs the handler once', async () => {
    const path = '/weather?city=rush'
    const payment = await state.server.sign(path)
    const rush = async () => {
      const responses = await Promise.all([0, 1, 2, 3, 4].map((indent) => send(path, payment, indent)))
      expect(responses.map(({status}) => status).sort()).toEqual([200, 402, 402, 402, 402])
    }
    expect(await moved(rush)).toBe(PRICE)
    expect(await settledRunsFor('rush')).toBe(1)
  })

  test('paying-client pays it', async () => {
    const client = await payingClient()
    const pay = async () => {
      const env = {...state.server.buyerEnv, MAX_PAYMENT: '0.02', BUDGET: '0.02'}
      const run = await client.attempt(['npm', 'start', '--', `${state.server.url}/weather?city=Faro`], env)
      expect(run).toMatchObject({code: 0, stdout: expect.stringContaining('"Faro"')})
    }
    expect(await moved(pay)).toBe(PRICE)
  })

  test('it refuses to start without a facilitator, with a bad payee, or on a busy port', async () => {
    const {facilitatorUrl, payTo, network} = state.server
    const good = {FACILITATOR_URL: facilitatorUrl, PAY_TO: payTo, NETWORK: network, PORT: String(await freePort())}
    const occupant = net.createServer()
    await once(occupant.listen(0), 'listening')
    onTestFinished(() => occupant.close())
    const faults = {FACILITATOR_URL: '', PAY_TO: '0x123', PORT: String(occupant.address().port)}
    for (const [name, value] of Object.entries(faults)) {
      const {code, stderr} = await state.project.attempt(start, {...good, [name]: value})
      expect([code === 0, stderr]).toEqual([false, expect.stringContaining(name)])
    }
  })

  return state
}
