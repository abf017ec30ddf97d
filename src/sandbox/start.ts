import {once} from 'node:events'
import {generatePrivateKey, privateKeyToAddress} from 'viem/accounts'
import {EXIT} from '../system/errors.js'
import {createChain} from './chain.js'
import {runCommand} from './command.js'
import {createFacilitator, type PaymentEvent} from './facilitator.js'
import {ASSET, environmentOf, type Hex, NETWORK, type SandboxFacts} from './network.js'
import {serve} from './server.js'
import {savedStates, saveState} from './state.js'

export interface StartRequest {
  port: number
  /** In token units. */
  funds: bigint
  command: readonly string[]
  dataDir: string
  keepStdoutFree: boolean
  signal: AbortSignal
  onReady(facts: SandboxFacts): void
  onPayment(event: PaymentEvent): void
}

function freshAddress(): Hex {
  return privateKeyToAddress(generatePrivateKey())
}

/** Serves until the command ends or, without one, until a signal comes. Resolves to the exit code. */
export async function runSandbox(request: StartRequest): Promise<number> {
  const {command, dataDir, keepStdoutFree, signal} = request
  const buyerPrivateKey = generatePrivateKey()
  const [buyer, payTo, operator] = [privateKeyToAddress(buyerPrivateKey), freshAddress(), freshAddress()]
  const chain = await createChain(operator, buyer, request.funds)
  const server = await serve(request.port, createFacilitator(chain, request.onPayment), chain)
  const facts: SandboxFacts = {
    facilitatorUrl: server.url,
    network: NETWORK,
    payTo,
    asset: ASSET,
    buyer,
    buyerPrivateKey,
  }
  let removeState: (() => void) | undefined
  try {
    // Reading them clears away those of killed sandboxes.
    savedStates(dataDir)
    const port = Number(new URL(server.url).port || 80)
    removeState = saveState(dataDir, {port, payTo, buyerPrivateKey, operator, startedAt: Date.now()})
    const onStarted = (): void => request.onReady(facts)
    if (command.length > 0)
      return await runCommand(command, {env: environmentOf(facts), keepStdoutFree, signal, onStarted})
    onStarted()
    if (!signal.aborted) await once(signal, 'abort')
    return EXIT.cancelled
  } finally {
    removeState?.()
    server.close()
  }
}
