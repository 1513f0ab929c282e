export const errorKinds = ['invalid', 'not-found', 'limit', 'corrupt', 'unavailable', 'internal'] as const;
export type ErrorKind = (typeof errorKinds)[number];

/** An expected failure. Its message names the cause and the cure; only `unavailable` means "try later". */
export class ShenasError extends Error {
  override readonly name = 'ShenasError';
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}
