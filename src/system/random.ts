import {createHmac} from 'node:crypto'

export interface Random {
  bytes(count: number): Buffer
  /** A whole number from 0 up to, but without, `bound`. */
  below(bound: number): number
}

/**
 * Unguessable values that repeat for the same seed and scope. With a file's name as the scope, two versions of a
 * template that are rendered in one run get the same values there, whatever else has changed.
 */
export function createRandom(seed: string, scope: string): Random {
  let counter = 0
  const block = (): Buffer => createHmac('sha256', seed).update(`${counter++}:${scope}`).digest()
  return {
    bytes: (count) => Buffer.concat(Array.from({length: Math.ceil(count / 32)}, block), count),
    below: (bound) => Number(block().readBigUInt64BE() % BigInt(bound)),
  }
}
