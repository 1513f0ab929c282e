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

/** Node gives a code. DuckDB, SQLite and child processes give only words. */
export function isDiskFull(error: unknown): boolean {
  const words = /\b(ENOSPC|EDQUOT)\b|No space left on device|Dis[ck] quota exceeded|disk is full/;
  return hasCode(error, 'ENOSPC') || words.test(messageOf(error));
}

/** A full disk as the one message that says so. Any other error stays as it is. */
export function explainFullDisk(error: unknown): unknown {
  if (error instanceof ShenasError || !isDiskFull(error)) return error;
  const message = 'The disk is full. What shenas had stored is safe. Make room, and try again.';
  return new ShenasError('unavailable', message, { cause: error });
}
