import { ShenasError } from '../../../lib/errors.ts';

export const defaultLimits = {
  /** Time spent computing; waiting for a slow reader does not count. */
  timeMs: 30_000,
  resultBytes: 512 * 2 ** 20,
  openQueries: 64,
  /** Each holds one of libuv's four threads while it computes, and writes need one too. */
  runningQueries: 3,
  /** With `timeMs`, this stays under the bus's timeout for a query's actions. */
  queueMs: 25_000,
  idleMs: 60_000,
  /** 480 kB as base64, well under the largest message of the bus. */
  pageBytes: 360_000,
  /** Of a page that travels as a file. The bus can still carry it when the disk is full. */
  stagedPageBytes: 2_000_000,
};
export type QueryLimits = typeof defaultLimits;

export function tooLarge({ resultBytes }: QueryLimits): ShenasError {
  const megabytes = Number((resultBytes / 2 ** 20).toPrecision(3));
  return new ShenasError(
    'limit',
    `The result is over the size limit of ${megabytes} MB. Select fewer rows or columns.`,
  );
}

export function tooSlow({ timeMs }: QueryLimits): ShenasError {
  return new ShenasError(
    'limit',
    `The query ran past the time limit of ${timeMs / 1000} s. Filter its rows or simplify it.`,
  );
}

export function tooBusy(): ShenasError {
  return new ShenasError('unavailable', 'Too many queries are under way. Try again when some have finished.');
}
