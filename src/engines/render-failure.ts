/** A reason why a value cannot be worked out. The engine that catches it knows the file and line. */
export class RenderFailure extends Error {}

export function fail(reason: string): never {
  throw new RenderFailure(reason)
}

/** Whether the stack, or the room for one value, has run out. Any other RangeError is a bug of ours. */
export function isExhaustion(error: unknown): error is RangeError {
  return error instanceof RangeError && /call stack|Invalid string length|Maximum BigInt|^Too /.test(error.message)
}
