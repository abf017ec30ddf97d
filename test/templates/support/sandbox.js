import {once} from 'node:events'
import net from 'node:net'
import {x402Client} from '@x402/core/client'
import {ExactEvmScheme} from '@x402/evm/exact/client'
import spawn from 'cross-spawn'
import {privateKeyToAccount} from 'viem/accounts'
import {vi} from 'vitest'
import {BIN} from '../../support/workspace.js'

export async function freePort() {
  const server = net.createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const {port} = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

export const decodeHeader = (header) => JSON.parse(Buffer.from(header, 'base64').toString())
export const encodeHeader = (value, indent) => Buffer.from(JSON.stringify(value, undefined, indent)).toString('base64')

/**
 * Runs `x402 sandbox:start -- ...command` in a project, and waits for its /health. The result has the sandbox's JSON
 * (`facilitatorUrl`, `payTo`, `buyer`, `buyerPrivateKey`, `network`), the server's `url`, `output()` (all that the
 * command printed), `balances()`, `buyerEnv` for a client, `pay(path)` through sandbox:pay, and `sign(path)`.
 */
export async function serveInSandbox(project, command, {env = {}, defer}) {
  const port = await freePort()
  const ours = Object.fromEntries(Object.entries(project.space.env).filter(([name]) => name.startsWith('X402_')))
  const child = spawn(process.execPath, [BIN, 'sandbox:start', '--port', '0', '--json', '--', ...command], {
    cwd: project.folder,
    env: {...process.env, ...ours, ...project.env, ...env, PORT: String(port)},
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let [stdout, stderr] = ['', '']
  child.stdout.on('data', (chunk) => (stdout += chunk))
  child.stderr.on('data', (chunk) => (stderr += chunk))
  const closed = once(child, 'close')
  const stop = async () => {
    child.kill('SIGTERM')
    await closed
  }
  defer(stop)

  const url = `http://localhost:${port}`
  const isUp = async () => {
    if (child.exitCode !== null) throw new Error(`The server ended early:\n${stdout}\n${stderr}`)
    return (await fetch(`${url}/health`).catch(() => undefined))?.ok
  }
  await vi.waitUntil(isUp, {timeout: 10 * 60_000, interval: 300})
  const sandbox = JSON.parse(stdout)
  const balanceOf = async (address) =>
    BigInt((await (await fetch(`${sandbox.facilitatorUrl}/balances/${address}`)).json()).balance)
  const client = new x402Client().register(sandbox.network, new ExactEvmScheme(privateKeyToAccount(sandbox.buyerPrivateKey)))

  return {
    ...sandbox,
    url,
    stop,
    output: () => stderr,
    buyerEnv: {BUYER_PRIVATE_KEY: sandbox.buyerPrivateKey, NETWORK: sandbox.network},
    balances: async () => ({buyer: await balanceOf(sandbox.buyer), payee: await balanceOf(sandbox.payTo)}),
    pay: (path) => project.space.run(['sandbox:pay', url + path, '--json']),
    /** A payment for `path` from the official client. `change` alters the terms that are signed, not those claimed. */
    async sign(path, change = {}) {
      const required = decodeHeader((await fetch(url + path)).headers.get('payment-required'))
      const [terms] = required.accepts
      return {...(await client.createPaymentPayload({...required, accepts: [{...terms, ...change}]})), accepted: terms}
    },
  }
}
