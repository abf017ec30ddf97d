import {once} from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import {x402Client} from '@x402/core/client'
import {decodePaymentRequiredHeader, encodePaymentRequiredHeader, encodePaymentSignatureHeader} from '@x402/core/http'
import {authorizationTypes} from '@x402/evm'
import {ExactEvmScheme} from '@x402/evm/exact/client'
import {generatePrivateKey, privateKeyToAccount} from 'viem/accounts'
import {afterAll, beforeAll, expect, test} from 'vitest'
import {startSandbox} from './support/sandbox.js'
import {serve} from './support/server.js'
import {isWindows, ROOT, workspace} from './support/workspace.js'

const cleanups = []
const defer = (cleanup) => cleanups.unshift(cleanup)
const stranger = privateKeyToAccount(generatePrivateKey())
let space, sandbox, facts, seller, required, terms, buyer

beforeAll(async () => {
  space = workspace(defer)
  sandbox = startSandbox(
    space,
    ['--json', '--funds', '20', '--', 'node', path.join(ROOT, 'test/support/seller.js')],
    defer,
  )
  facts = await sandbox.facts()
  seller = `http://localhost:${(await sandbox.see(/seller on (\d+)/))[1]}`
  required = decodePaymentRequiredHeader((await fetch(`${seller}/weather`)).headers.get('payment-required'))
  terms = required.accepts[0]
  buyer = privateKeyToAccount(facts.buyerPrivateKey)
})

afterAll(async () => {
  for (const cleanup of cleanups) await cleanup()
})

const get = async (route) => (await fetch(facts.facilitatorUrl + route)).json()
const balances = () =>
  Promise.all(
    [facts.buyer, facts.payTo, stranger.address].map(async (at) => Number((await get(`/balances/${at}`)).balance)),
  )
const pay = (url, ...flags) => space.run(['sandbox:pay', url, '--json', ...flags])
const buy = (payment) =>
  fetch(`${seller}/weather`, {headers: {'payment-signature': encodePaymentSignatureHeader(payment)}})

async function post(route, paymentPayload, paymentRequirements = terms) {
  const body = JSON.stringify({x402Version: 2, paymentPayload, paymentRequirements})
  return (await fetch(facts.facilitatorUrl + route, {method: 'POST', body})).json()
}

/** A payment for /weather, truly signed, with `change` made to its authorization first. */
async function sign(change = {}, account = buyer) {
  const payment = await new x402Client()
    .register(facts.network, new ExactEvmScheme(account))
    .createPaymentPayload(required)
  const authorization = {...payment.payload.authorization, ...change}
  const signature = await account.signTypedData({
    domain: {name: 'USDC', version: '2', chainId: 84532, verifyingContract: facts.asset},
    types: authorizationTypes,
    primaryType: 'TransferWithAuthorization',
    message: authorization,
  })
  return {...payment, payload: {authorization, signature}}
}

test('sandbox:pay buys from a server under sandbox:start, and the price moves', async () => {
  const [before, earned] = await balances()
  const {code, json} = await pay(`${seller}/weather`)
  expect(code).toBe(0)
  expect(json).toMatchObject({
    status: 200,
    body: {sky: 'clear'},
    amount: '1000',
    receipt: {success: true, network: 'eip155:84532', payer: facts.buyer},
    balances: {buyer: String(before - 1000), payee: String(earned + 1000)},
  })
  expect(before + earned).toBe(20_000_000)
  await sandbox.see(new RegExp(`Settled \\$0\\.001 from ${facts.buyer} for ${seller}/weather`))
})

test('it sends a method and a body through a redirect, past any proxy, at a price above $1', async () => {
  const proxy = await serve((_, response) => response.end())
  const door = await serve((_, response) => response.writeHead(307, {location: `${seller}/echo`}).end())
  const env = {HTTP_PROXY: proxy.url, http_proxy: proxy.url, NODE_USE_ENV_PROXY: '1'}
  const {code, stdout} = await space.run(['sandbox:pay', door.url, '--method', 'put', '--data', '["é"]'], {env})
  expect(code).toBe(0)
  expect(stdout).toMatch(/^Price +\$2\.50 in fake USDC\nStatus +200\nReceipt +0x[\da-f]{64} .*\nBuyer +\$.*\nPayee +\$/)
  expect(JSON.parse(stdout.split('\n\n')[1])).toEqual({type: 'application/json', got: '["é"]'})
  expect(proxy.requests).toEqual([])
})

test('bad payments are refused with their reason and move nothing, even when sent straight to /settle', async () => {
  const now = Math.floor(Date.now() / 1000)
  const [used, tampered] = [await sign(), await sign({value: '1'})]
  expect((await buy(used)).status).toBe(200)
  tampered.payload.authorization.value = '1000'
  const before = await balances()
  for (const [payment, reason] of [
    [used, 'nonce_already_used'],
    [tampered, 'signature'],
    [await sign({value: '999'}), 'value_mismatch'],
    [await sign({value: '1001'}), 'value_mismatch'],
    [await sign({to: stranger.address}), 'recipient_mismatch'],
    [await sign({validBefore: String(now - 1)}), 'valid_before'],
    [await sign({validAfter: String(now + 3600)}), 'valid_after'],
    [await sign({}, stranger), 'insufficient_balance'],
  ]) {
    expect((await buy(payment)).status, reason).toBe(402)
    expect(await post('/settle', payment)).toMatchObject({success: false, errorReason: expect.stringContaining(reason)})
    await sandbox.see(new RegExp(`Refused .*${reason}`))
  }
  expect(await balances()).toEqual(before)
})

test('five payments at once all settle, and one sent five times settles once', async () => {
  const [before, earned] = await balances()
  const payments = await Promise.all([1, 2, 3, 4, 5].map(() => sign()))
  expect((await Promise.all(payments.map(buy))).map(({status}) => status)).toEqual([200, 200, 200, 200, 200])
  const one = await sign()
  const results = await Promise.all(payments.map(() => post('/settle', one)))
  expect(results.filter(({success}) => success)).toHaveLength(1)
  expect(await balances()).toEqual([before - 6000, earned + 6000, 0])
})

test('the facilitator answers in the v2 format, also to nonsense, and to this machine only', async () => {
  expect(await get('/supported')).toEqual({
    kinds: [{x402Version: 2, scheme: 'exact', network: 'eip155:84532'}],
    extensions: [],
    signers: {'eip155:*': [expect.stringMatching(/^0x/)]},
  })
  const payment = await sign()
  expect(await post('/verify', payment)).toEqual({isValid: true, payer: facts.buyer})
  for (const [payload, change, invalidReason] of [
    [null, {}, 'invalid_payload'],
    [{...payment, payload: {}}, {}, expect.any(String)],
    [{...payment, x402Version: 1}, {}, 'invalid_x402_version'],
    [payment, {amount: 'lots'}, 'invalid_payload'],
    [payment, {network: 'eip155:8453'}, 'invalid_network'],
    [payment, {scheme: 'upto'}, 'unsupported_scheme'],
  ]) {
    expect(await post('/verify', payload, {...terms, ...change})).toMatchObject({isValid: false, invalidReason})
  }
  const statusOf = async (route, headers) =>
    (await once(http.get(facts.facilitatorUrl + route, {headers}), 'response'))[0].resume().statusCode
  expect(await statusOf('/supported', {host: 'shop.test'})).toBe(403)
  expect(await statusOf('/supported', {origin: 'https://shop.test'})).toBe(403)
  expect(await statusOf('/supported', {origin: 'null'})).toBe(403)
  expect(await statusOf('/supported', {origin: 'http://localhost:3000'})).toBe(200)
  expect(await statusOf('/balances/nobody')).toBe(400)
})

test('sandbox:pay explains each way in which it cannot pay, and nothing moves', async () => {
  const closed = await serve(() => {})
  const unvisited = await serve((_, response) => response.end())
  // This machine under a name that is not a loopback one, so that even a broken guard would reach only our server.
  const outside = `http://0.0.0.0:${unvisited.port}/`
  const odd = await serve((request, response) => {
    if (request.url === '/away') return response.writeHead(302, {location: outside}).end()
    const accepts = [{...terms, network: request.url === '/mainnet' ? 'eip155:8453' : terms.network}]
    response.writeHead(402, {'payment-required': encodePaymentRequiredHeader({...required, accepts})}).end()
  })
  await closed.close()
  const before = await balances()
  for (const [url, exit, code, words] of [
    [outside, 2, 'not-loopback', 'on this machine'],
    [`${odd.url}/away`, 4, 'redirect-not-loopback', outside],
    [closed.url, 4, 'nothing-listening', closed.url],
    [`${seller}/free`, 2, 'no-payment-asked', 'answered 200'],
    [`${odd.url}/mainnet`, 4, 'other-network', 'eip155:8453,'],
    [`${odd.url}/elsewhere`, 4, 'other-facilitator', facts.facilitatorUrl],
    [`${seller}/palace`, 1, 'insufficient-funds', 'costs $5000.00'],
    [`${seller}/broken`, 1, 'paid-request-failed', 'out of order'],
  ]) {
    const result = await pay(url, '--wait', '0')
    expect([result.code, result.json.error]).toEqual([
      exit,
      {code, message: expect.stringContaining(words), fix: expect.any(String)},
    ])
  }
  expect(unvisited.requests).toEqual([])
  expect(await balances()).toEqual(before)
})

test('among two sandboxes it picks the one whose payee is asked for, unless --port says otherwise', async () => {
  const newer = startSandbox(space, ['--funds', '0'])
  const [, port] = await newer.see(/FACILITATOR_URL=http:\/\/127\.0\.0\.1:(\d+)\n[^]*money is fake/)
  expect((await pay(`${seller}/weather`)).json.buyer).toBe(facts.buyer)
  expect((await pay(`${seller}/weather`, '--port', port)).json.error.message).toContain('the buyer has $0.00')
  const {code, stdout} = await newer.stop()
  if (!isWindows) expect(code).toBe(130)
  expect(stdout).toMatch(/^FACILITATOR_URL=\S+\nPAY_TO=0x\w{40}\nNETWORK=eip155:84532\nBUYER_PRIVATE_KEY=0x\w{64}\n$/)
})

test.skipIf(isWindows)('its state is private, and goes with it; stdout stays one document to the end', async () => {
  const folder = path.join(space.env.X402_DATA_DIR, 'sandboxes')
  expect(fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)).mode & 0o777)).toEqual([0o600])
  const {code, json} = await sandbox.stop()
  expect(code).toBe(143)
  expect(Object.keys(json)).toEqual(['facilitatorUrl', 'network', 'payTo', 'asset', 'buyer', 'buyerPrivateKey'])
  expect(fs.readdirSync(folder)).toEqual([])
})
