import { InputError, type FileContext } from '@shenas/sdk';
import { cellAt, decimalReader, quoteCell, type Cell } from '@shenas/sdk/tables';
import { distanceUnitError, metresByDistanceUnit } from '@shenas/sdk/tracks';
import type { Layout } from './layout.ts';
import { isBlank } from './times.ts';

const metresByUnit = { ...metresByDistanceUnit, m: 1, yd: 0.9144 };
type Unit = keyof typeof metresByUnit;
const statedUnit = /\s?(km|mi|m|yd)$/;
const shortestPool = 20;
const fastestKmPerSecond = 0.07;

interface Effort {
  sport: string;
  seconds: number | null;
}

/** Swims, track runs and indoor rows are whole metres or yards, in the same column as kilometres or miles. */
function isInShortUnits(value: number, { sport, seconds }: Effort): boolean {
  if (sport === 'swimming') return value >= shortestPool;
  if (!Number.isInteger(value) || value < 100 || sport === 'flying') return false;
  return seconds ? value / seconds > fastestKmPerSecond : value >= 400;
}

export function distanceReader(
  { header, rows, columns }: Layout,
  { options, note }: FileContext,
): (cell: Cell, effort: Effort) => number | null {
  const column = rows.map((row) => cellAt(row, columns.distance));
  const withoutUnit = ({ line, text }: Cell): Cell => ({ line, text: text.replace(statedUnit, '') });
  // Garmin writes two decimals, so a mark before three digits separates thousands.
  const readDecimal = decimalReader(column.map(withoutUnit), ({ text }) => (text.includes(',') ? '.' : ','));

  function unitOf(value: number, effort: Effort): Unit {
    const { distanceUnit } = options;
    if (!distanceUnit) {
      const places = [columns.date, columns.type, columns.distance, columns.time].filter(
        (at) => at !== undefined,
      );
      const withDecimals = column.find(({ text }) => /[1-9]/.test(text) && /[.,]\d\d$/.test(text));
      const example = withDecimals ? Number(readDecimal(withDecimals)) : value;
      throw distanceUnitError(example, header ? [header, ...rows] : rows, places);
    }
    if (!isInShortUnits(value, effort)) return distanceUnit;
    const unit = effort.sport === 'swimming' && distanceUnit === 'mi' ? 'yd' : 'm';
    note(`Distances of ${effort.sport} such as 1500 were read as ${unit === 'm' ? 'metres' : 'yards'}.`);
    return unit;
  }

  return (cell, effort) => {
    if (isBlank(cell)) return null;
    const value = Number(readDecimal(withoutUnit(cell)));
    if (value < 0) {
      throw new InputError(
        `Line ${cell.line}: the distance ${quoteCell(cell.text)} is negative`,
        'Correct it',
      );
    }
    if (value === 0) return null;
    const unit = (statedUnit.exec(cell.text)?.[1] as Unit | undefined) ?? unitOf(value, effort);
    return Math.round(value * metresByUnit[unit] * 100) / 100;
  };
}
