import {sourceError} from '../system/errors.js'
import type {PaymentEvent} from './facilitator.js'
import {type Reply, send} from './loopback.js'
import {savedStates, type SandboxState} from './state.js'

const TIMEOUT_MS = 5000

/** A sandbox in another process, as `sandbox:pay` sees it. */
export interface RunningSandbox extends SandboxState {
  url: string
  balanceOf(address: string): Promise<string>
  lookUp(nonce: string): Promise<PaymentEvent | undefined>
}

/** Undefined unless the sandbox that wrote `state` is the one that answers on its port. */
async function connect(state: SandboxState, signal: AbortSignal): Promise<RunningSandbox | undefined> {
  const url = `http://127.0.0.1:${state.port}`
  const ask = async (path: string): Promise<Reply> => send({url: new URL(path, url), timeoutMs: TIMEOUT_MS, signal})
  const supported = await ask('/supported').catch(() => undefined)
  if (!supported?.text.includes(state.operator)) return undefined
  return {
    ...state,
    url,
    balanceOf: async (address) => (JSON.parse((await ask(`/balances/${address}`)).text) as {balance: string}).balance,
    async lookUp(nonce) {
      const {status, text} = await ask(`/payments/${nonce}`)
      return status === 200 ? (JSON.parse(text) as PaymentEvent) : undefined
    },
  }
}

/** Those that run, on `port` if one is given: at least one, newest first. */
export async function findSandboxes(
  dataDir: string,
  port: number | undefined,
  signal: AbortSignal,
): Promise<[RunningSandbox, ...RunningSandbox[]]> {
  const connected = await Promise.all(savedStates(dataDir).map((state) => connect(state, signal)))
  const running = connected.filter((sandbox) => sandbox !== undefined)
  const [newest, ...older] = running.filter((sandbox) => port === undefined || sandbox.port === port)
  if (newest) return [newest, ...older]
  throw sourceError({
    code: 'no-sandbox',
    message: port === undefined ? 'No sandbox is running.' : `No sandbox is running on port ${port}.`,
    fix:
      running.length > 0
        ? `--port is the sandbox's port, not the server's. Leave it out, or give ${running.map((other) => other.port).join(' or ')}.`
        : 'Run "x402 sandbox:start -- npm start" in another terminal, in your project, and leave it running.',
  })
}
