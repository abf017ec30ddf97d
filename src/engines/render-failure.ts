/** A reason why a value cannot be worked out. The engine that catches it knows the file and line. */
export class RenderFailure extends Error {}

export function fail(reason: string): never {
  throw new RenderFailure(reason)
}

/** Whether JavaScript itself objects to what our code did, which is a bug of ours and not the template's fault. */
export function isSlip(error: unknown): error is Error {
  return error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError
}

/** Whether the stack, or the room for one value, has run out. That is no slip, but a limit. */
export function isExhaustion(error: unknown): error is RangeError {
  return error instanceof RangeError && /call stack|Invalid string length|Maximum BigInt|^Too /.test(error.message)
}
