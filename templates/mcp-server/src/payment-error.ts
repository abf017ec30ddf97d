/** After "refused" and "unanswered" the payment counts as spent. After the rest, none was sent. */
export type PaymentErrorCode =
  "unsupported-offer" | "payee-not-allowed" | "over-cap" | "over-budget" | "refused" | "unanswered";

export class PaymentError extends Error {
  override readonly name = "PaymentError";
  readonly code: PaymentErrorCode;

  constructor(code: PaymentErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** An error in words. Node's fetch says only "fetch failed", and keeps the reason in the cause. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const message = error.message || (error as NodeJS.ErrnoException).code || error.name;
  return error.cause ? `${message} (${explain(error.cause)})` : message;
}
