import {randomBytes} from 'node:crypto'
import {createBlock} from '@ethereumjs/block'
import {createCustomCommon, Hardfork, Mainnet} from '@ethereumjs/common'
import {bytesToHex, createAddressFromString, hexToBytes} from '@ethereumjs/util'
import {createVM} from '@ethereumjs/vm'
import type {FacilitatorEvmSigner} from '@x402/evm'
import {type Abi, decodeErrorResult, decodeFunctionResult, encodeFunctionData, type Log, parseAbi} from 'viem'
import {verifyTypedData} from 'viem/utils'
import {ASSET, CHAIN_ID, type Hex} from './network.js'
import {TOKEN_CODE} from './token-code.js'

const GAS_LIMIT = 1_000_000n

type ContractCall = Parameters<FacilitatorEvmSigner['readContract']>[0]
type EventLog = Pick<Log, 'address' | 'data'> & {topics: Hex[]}

export interface Chain {
  /** The chain as the official facilitator uses one. */
  signer: FacilitatorEvmSigner
  balanceOf(address: Hex): Promise<bigint>
}

function calldataOf({abi, functionName, args}: ContractCall): Hex {
  return encodeFunctionData({abi: abi as Abi, functionName, args})
}

function revertReason(data: Hex): string {
  try {
    return String(decodeErrorResult({abi: [], data}).args?.[0])
  } catch {
    return 'no reason given'
  }
}

/** An EVM in memory that holds the token alone. `operator` sends every transaction, and `buyer` has all the money. */
export async function createChain(operator: Hex, buyer: Hex, funds: bigint): Promise<Chain> {
  // Mainnet lends only its table of forks.
  const common = createCustomCommon({chainId: CHAIN_ID}, Mainnet, {hardfork: Hardfork.Cancun})
  const {evm, stateManager} = await createVM({common})
  const receipts = new Map<Hex, EventLog[]>()
  let queue: Promise<unknown> = Promise.resolve()

  /** The VM has one stack of checkpoints, so even reads must wait for their turn. */
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = queue.then(work)
    queue = result.catch(() => {})
    return result
  }

  async function execute(to: Hex, data: Hex, ending: 'commit' | 'revert'): Promise<{output: Hex; logs: EventLog[]}> {
    const header = {number: receipts.size + 1, timestamp: Math.floor(Date.now() / 1000)}
    await stateManager.checkpoint()
    const {execResult} = await evm
      .runCall({
        block: createBlock({header}, {common}),
        caller: createAddressFromString(operator),
        to: createAddressFromString(to),
        data: hexToBytes(data),
        gasLimit: GAS_LIMIT,
      })
      .finally(() => stateManager[ending]())
    const output = bytesToHex(execResult.returnValue)
    if (execResult.exceptionError) throw new Error(`The call reverted: ${revertReason(output)}`)
    const logs = (execResult.logs ?? []).map(([address, topics, bytes]) => ({
      address: bytesToHex(address),
      topics: topics.map((topic) => bytesToHex(topic)),
      data: bytesToHex(bytes),
    }))
    return {output, logs}
  }

  const signer: FacilitatorEvmSigner = {
    getAddresses: () => [operator],
    getCode: ({address}) =>
      inTurn(async () => bytesToHex(await stateManager.getCode(createAddressFromString(address)))),
    verifyTypedData: (signed) => verifyTypedData(signed as Parameters<typeof verifyTypedData>[0]),
    async readContract(call) {
      const {output} = await inTurn(() => execute(call.address, calldataOf(call), 'revert'))
      return decodeFunctionResult({
        abi: call.abi as Abi,
        functionName: call.functionName,
        args: call.args,
        data: output,
      })
    },
    writeContract: (call) => signer.sendTransaction({to: call.address, data: calldataOf(call)}),
    async sendTransaction({to, data}) {
      const {logs} = await inTurn(() => execute(to, data, 'commit'))
      const hash = bytesToHex(randomBytes(32))
      receipts.set(hash, logs)
      return hash
    },
    waitForTransactionReceipt({hash}) {
      const logs = receipts.get(hash) as Log[] | undefined
      return logs ? Promise.resolve({status: 'success', logs}) : Promise.reject(new Error(`No transaction ${hash}`))
    },
  }

  const token = {
    address: ASSET,
    abi: parseAbi(['function issue(address, uint256)', 'function balanceOf(address) view returns (uint256)']),
  } as const
  await stateManager.putCode(createAddressFromString(ASSET), hexToBytes(TOKEN_CODE))
  await signer.writeContract({...token, functionName: 'issue', args: [buyer, funds]})

  return {
    signer,
    // In lower case, an address needs no checksum.
    balanceOf: (address) =>
      signer.readContract({...token, functionName: 'balanceOf', args: [address.toLowerCase()]}) as Promise<bigint>,
  }
}
