import {createCipheriv, createHmac, pbkdf2Sync} from 'node:crypto'
import type {Random} from '../../system/random.js'
import type {HelperTools} from './helpers.js'

/** For `encrypt` and `decrypt`, which use the body of an Ansible vault, version 1.1. */
export interface Vault {
  password?: string
  random: Random
}

const BLOCK_BYTES = 16
const SALT_BYTES = 32

interface Keys {
  /** Counter mode is its own inverse. */
  apply(bytes: Buffer): Buffer
  sign(bytes: Buffer): Buffer
}

function deriveKeys({vault: {password}, budget, fault}: HelperTools, salt: Buffer): Keys {
  if (password === undefined) throw fault('encrypt and decrypt need a key.', 'Set GUIDON_KEY.')
  budget.checkTime()
  const keys = pbkdf2Sync(password, salt, 10_000, 80, 'sha256')
  return {
    apply: (bytes) => createCipheriv('aes-256-ctr', keys.subarray(0, 32), keys.subarray(64)).update(bytes),
    sign: (bytes) => createHmac('sha256', keys.subarray(32, 64)).update(bytes).digest(),
  }
}

export function encrypt(tools: HelperTools, text: string): string {
  tools.budget.checkLength(text.length * 4)
  const salt = tools.vault.random.bytes(SALT_BYTES)
  const keys = deriveKeys(tools, salt)
  const padding = BLOCK_BYTES - (Buffer.byteLength(text) % BLOCK_BYTES)
  const sealed = keys.apply(Buffer.concat([Buffer.from(text), Buffer.alloc(padding, padding)]))
  return Buffer.from([salt, keys.sign(sealed), sealed].map((it) => it.toString('hex')).join('\n')).toString('hex')
}

export function decrypt(tools: HelperTools, text: string): string {
  const lines = Buffer.from(text.replaceAll(/\s/g, ''), 'hex').toString().split('\n', 3)
  const [salt, signature, sealed] = lines.map((line) => Buffer.from(line, 'hex'))
  if (!salt || !signature || !sealed) throw tools.fault('This value was not made by encrypt.', 'Encrypt it again.')
  const keys = deriveKeys(tools, salt)
  if (!keys.sign(sealed).equals(signature))
    throw tools.fault('The key does not open this value.', 'Set GUIDON_KEY to the key that it was encrypted with.')
  const padded = keys.apply(sealed)
  return padded.subarray(0, padded.length - (padded.at(-1) ?? 0)).toString()
}
