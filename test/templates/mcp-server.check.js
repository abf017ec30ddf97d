import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {Client} from '@modelcontextprotocol/sdk/client/index.js'
import {StdioClientTransport} from '@modelcontextprotocol/sdk/client/stdio.js'
import {generatePrivateKey} from 'viem/accounts'
import {expect, onTestFinished, test} from 'vitest'
import {checkBuyer} from './support/buyer-checks.js'

const state = checkBuyer('mcp-server')

/** Connects as a user would: with the README's configuration, the key in .env, and from another folder. */
async function connect(env = {}) {
  const {folder} = state.project
  const {url, buyerPrivateKey} = state.server
  fs.writeFileSync(path.join(folder, '.env'), `API_URL=${url}\nBUYER_PRIVATE_KEY=${buyerPrivateKey}\n`)
  const [, json] = /```json\n([^`]+)```/.exec(fs.readFileSync(path.join(folder, 'README.md'), 'utf8'))
  const [{command, args}] = Object.values(JSON.parse(json).mcpServers)
  const ownArgs = args.map((arg) => arg.replace('/absolute/path/to/this/folder', () => folder))

  const client = new Client({name: 'check', version: '1.0.0'})
  // A line on stdout that is not protocol shows up here.
  const faults = []
  client.onerror = (error) => faults.push(error)
  onTestFinished(async () => {
    await client.close()
    expect(faults).toEqual([])
  })
  await client.connect(new StdioClientTransport({command, args: ownArgs, env, cwd: os.tmpdir(), stderr: 'ignore'}))
  return client
}

/** Makes some calls at once. Resolves to the texts of the answers and of the errors, and how many payments moved. */
async function callWeather(client, times) {
  let results
  const payments = await state.paymentsDuring(async () => {
    const call = () => client.callTool({name: 'call_api', arguments: {path: '/weather?city=Faro'}})
    results = await Promise.all(Array.from({length: times}, call))
  })
  const textsOf = (isError) =>
    results.filter((result) => result.isError === isError).map(({content}) => content.map(({text}) => text).join('\n'))
  return {payments, answers: textsOf(false), errors: textsOf(true)}
}

test('an agent finds the tools, and a call moves exactly the price', async () => {
  const client = await connect()
  expect((await client.listTools()).tools.map(({name}) => name)).toEqual(['call_api', 'get_budget'])
  const answers = [expect.stringMatching(/"Faro".*\n.*Paid \$1\.25\. \$1\.75/)]
  expect(await callWeather(client, 1)).toEqual({payments: 1, answers, errors: []})
})

test('five calls at once stop at the budget', async () => {
  const client = await connect()
  const {payments, answers, errors} = await callWeather(client, 5)
  expect([payments, answers.length]).toEqual([2, 2])
  expect(errors).toEqual(Array(3).fill(expect.stringContaining('left of the $3.00 budget')))
  const {structuredContent} = await client.callTool({name: 'get_budget'})
  expect(structuredContent).toEqual({budget: '$3.00', spent: '$2.50', remaining: '$0.50', maxPayment: '$1.25'})
})

test.each([
  ['the cap', {MAX_PAYMENT: '1.249999'}, /above the cap.*\n\$3\.00 of the budget/],
  ['an empty wallet', {BUYER_PRIVATE_KEY: generatePrivateKey()}, /refused.*insufficient.*\n\$1\.75 of the budget/],
])('%s gives a tool error, and nothing moves', async (_, env, message) => {
  const errors = [expect.stringMatching(message)]
  expect(await callWeather(await connect(env), 1)).toEqual({payments: 0, answers: [], errors})
})

test('the files that it shares with paying-client have not drifted apart', () => {
  const read = (template, file) => fs.readFileSync(new URL(`../../templates/${template}/${file}`, import.meta.url), 'utf8')
  const sources = ['buyer', 'config', 'offers', 'payment-error', 'settings', 'usdc'].map((name) => `src/${name}.ts`)
  for (const file of [...sources, 'test/buyer.test.ts', 'test/config.test.ts', 'test/seller.ts']) {
    expect(read('mcp-server', file), file).toBe(read('paying-client', file))
  }
})
