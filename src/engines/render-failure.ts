/** A reason why a value cannot be worked out. The engine that catches it knows the file and line. */
export class RenderFailure extends Error {}

export function fail(reason: string): never {
  throw new RenderFailure(reason)
}
