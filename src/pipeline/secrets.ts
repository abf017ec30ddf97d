/** Shorter ones would match ordinary words. */
const SHORTEST_TRACEABLE = 4

/** The secret answers of a run, so that nothing we show or store repeats them. */
export class Secrets {
  private readonly values = new Set<string>()

  add(value: unknown): void {
    if (typeof value === 'string' && value.length >= SHORTEST_TRACEABLE) this.values.add(value)
  }

  readonly foundIn = (text: string): boolean => this.values.size > 0 && this.redact(text) !== text

  readonly redact = (text: string): string => {
    let redacted = text
    for (const value of this.values) {
      // Messages and generated files often quote a value, which escapes parts of it.
      redacted = redacted.replaceAll(value, '***').replaceAll(JSON.stringify(value).slice(1, -1), '***')
    }
    return redacted
  }
}
