import { cellAt } from '@shenas/sdk/tables';
import type { Entry } from './entries.ts';
import type { Layout } from './layout.ts';

/** The bank's id for each entry, or an empty text. One that would differ in the next export is worse than none. */
export function readBankIds(entries: Entry[], layout: Layout): string[] {
  // A spreadsheet drops leading zeros, and rounds a long number to 1.23E+17 or to 15 digits.
  const ids = entries.map(({ row }) => cellAt(row, layout.id).text.replace(/^['0]+/, ''));
  const isRounded = ids.some((id) => /^\d[.,]\d+e\+?\d+$|^\d{15}0+$/i.test(id));
  const numbersRows =
    ids.includes('1') && ids.every((id) => /^\d*$/.test(id) && Number(id) <= ids.length * 2);
  return isRounded || numbersRows ? ids.map(() => '') : ids;
}
