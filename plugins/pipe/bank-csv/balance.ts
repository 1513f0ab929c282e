import { cellAt, roughValue } from '@shenas/sdk/tables';
import type { Entry } from './entries.ts';
import type { Layout } from './layout.ts';

/** The one reading of the amounts that explains most steps of the running balance, if one does. */
export function bestByBalance(readings: string[][], entries: Entry[], layout: Layout): string[] | undefined {
  const levels = entries.map(({ row }) => {
    const { text } = cellAt(row, layout.balance);
    return text ? roughValue(text) : NaN;
  });
  const explained = (amounts: string[], earlier: -1 | 1): number =>
    levels.filter(
      (level, row) => Math.abs(level - (levels[row + earlier] ?? NaN) - Number(amounts[row])) < 0.001,
    ).length;
  const scores = readings.map((amounts) => Math.max(explained(amounts, -1), explained(amounts, 1)));
  const best = Math.max(...scores);
  return best > 0 && scores.indexOf(best) === scores.lastIndexOf(best)
    ? readings[scores.indexOf(best)]
    : undefined;
}
