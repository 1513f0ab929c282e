import { InputError } from '../../input-error.ts';

export const workbookLimits = {
  packedBytes: 32 * 2 ** 20,
  unpackedBytes: 256 * 2 ** 20,
  parts: 10_000,
  sheets: 200,
  /** Empty ones to the left of a value count too. */
  cells: 5_000_000,
};

export function assertWithin(count: number, limit: keyof typeof workbookLimits): void {
  const most = workbookLimits[limit];
  if (count <= most) return;
  const size = `${most / 2 ** 20} MB${limit === 'unpackedBytes' ? ' when unpacked' : ''}`;
  throw new InputError(
    `The workbook has more than ${limit.endsWith('Bytes') ? size : `${most.toLocaleString('en')} ${limit}`}`,
    'Save the sheets that you want as CSV, and import those',
  );
}
