import { InputError } from '../../../lib/sdk/input-error.ts';

/** For one input, over all of the archives inside it. */
export const archiveLimits = {
  depth: 4,
  entries: 250_000,
  unpackedBytes: 32 * 2 ** 30,
  /** How many times its own size an archive may hold, besides `freeBytes`. A bomb holds 1,000 times its size. */
  ratio: 200,
  freeBytes: 64 * 2 ** 20,
};
export type ArchiveLimits = typeof archiveLimits;

export const unpackYourself = 'Unpack it yourself and import the folder';

export function allowedBytes(packedBytes: number, { ratio, freeBytes }: ArchiveLimits): number {
  return freeBytes + ratio * packedBytes;
}

export function packedTooTightly({ ratio }: ArchiveLimits): InputError {
  return new InputError(
    `The archive unpacks to more than ${ratio} times its size`,
    'If you trust it, unpack it yourself and import the folder',
  );
}
