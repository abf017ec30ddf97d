import fs from 'node:fs'
import path from 'node:path'
import {namesIn, readCacheFile} from '../system/cache/files.js'
import {messageOf, targetError} from '../system/errors.js'
import {isAbandoned, ownerTag} from '../system/owner.js'
import {removeQuietly} from '../system/scratch.js'
import {type Hex, isAddress} from './network.js'

/** What `sandbox:start` leaves for `sandbox:pay`. */
export interface SandboxState {
  port: number
  payTo: Hex
  buyerPrivateKey: Hex
  /** The facilitator's own address, which tells this sandbox from a later one on the same port. */
  operator: Hex
  startedAt: number
}

const FOLDER = 'sandboxes'

/** Returns the function that removes the file again. */
export function saveState(dataDir: string, state: SandboxState): () => void {
  const file = path.join(dataDir, FOLDER, `${ownerTag()}.json`)
  try {
    fs.mkdirSync(path.dirname(file), {recursive: true, mode: 0o700})
    fs.writeFileSync(file, JSON.stringify(state), {mode: 0o600, flag: 'wx'})
  } catch (error) {
    throw targetError({
      code: 'data-folder-unwritable',
      message: `The sandbox cannot leave its address for sandbox:pay: ${messageOf(error)}`,
      fix: `Make ${dataDir} writable, or name another folder in X402_DATA_DIR.`,
      cause: error,
    })
  }
  return () => removeQuietly(file)
}

function isState(data: Partial<Record<keyof SandboxState, unknown>> | undefined): data is SandboxState {
  const {port, payTo, buyerPrivateKey, operator, startedAt} = data ?? {}
  return (
    [port, startedAt].every(Number.isInteger) &&
    [payTo, operator].every((address) => isAddress(String(address))) &&
    /^0x[\da-f]{64}$/.test(String(buyerPrivateKey))
  )
}

/** Newest first. The files of sandboxes that were killed are removed on the way. */
export function savedStates(dataDir: string): SandboxState[] {
  const states: SandboxState[] = []
  for (const name of namesIn(path.join(dataDir, FOLDER))) {
    const file = path.join(dataDir, FOLDER, name)
    const data = readCacheFile(file)
    if (isAbandoned(path.basename(name, '.json'))) removeQuietly(file)
    else if (isState(data)) states.push(data)
  }
  return states.sort((one, other) => other.startedAt - one.startedAt)
}
