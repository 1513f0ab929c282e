import type { FileContext } from '@shenas/sdk';
import { cellAt, type TableRow } from '@shenas/sdk/tables';
import { distanceUnitError, labelToSport, metresByDistanceUnit } from '@shenas/sdk/tracks';
import type { Layout } from './layout.ts';
import { numberReader, type ReadNumber } from './numbers.ts';

/**
 * A distance is given as shown on the site, in no stated unit, and again in metres. The oldest layout has only the
 * metres, and that of 2019 only the other. Zero means that none was measured.
 */
export function distanceReader(layout: Layout, { options, note }: FileContext): ReadNumber {
  const { header, columns, body } = layout;
  const isSwim = (row: TableRow): boolean => labelToSport(cellAt(row, columns.type[0]).text) === 'swimming';
  const { shown, metres } = distanceColumns(layout);
  // Metres such as 5.103 are thousands when the seconds beside them are written so too.
  const isWhole = body.some((row) => /^[1-9]\d{0,2}\.\d{3}$/.test(cellAt(row, columns.elapsed.at(-1)).text));
  const readMetres = numberReader(body, metres, { isWhole });
  const onLand = body.filter((row) => !isSwim(row));
  let readShown: ReadNumber | undefined;
  let metresPerUnit: number | undefined;

  return (row) => {
    if (cellAt(row, metres).text) return readMetres(row) || null;
    if (!/[1-9]/.test(cellAt(row, shown).text)) return null;
    if (isSwim(row)) {
      note('Swims have no distance where the file does not give it in metres.');
      return null;
    }
    const value = (readShown ??= numberReader(onLand, shown))(row) ?? 0;
    metresPerUnit ??=
      provenUnit(onLand, readShown, readMetres) ??
      (options.distanceUnit && metresByDistanceUnit[options.distanceUnit]);
    if (metresPerUnit) return value * metresPerUnit;
    const places = [columns.date, columns.type, columns.distance].flatMap((each) => each.slice(0, 1));
    throw distanceUnitError(value, [header, ...onLand], places);
  };
}

function distanceColumns({ header, columns, body }: Layout): { shown?: number; metres?: number } {
  const [first, last] = [columns.distance[0], columns.distance.at(-1)];
  if (first === last) {
    return cellAt(header, columns.elapsed[0]).text === 'elapsed_time' ? { metres: first } : { shown: first };
  }
  // The metres come second, unless somebody has moved the columns.
  const wholeDigits = (row: TableRow, column: number | undefined): number =>
    /^\d*/.exec(cellAt(row, column).text.replace(/[.,\s](?=\d{3}[.,])/, ''))?.[0].length ?? 0;
  const rowsLonger = (one: number | undefined, other: number | undefined): number =>
    body.filter((row) => cellAt(row, other).text && wholeDigits(row, one) >= wholeDigits(row, other) + 3)
      .length;
  return rowsLonger(first, last) > body.length / 2
    ? { shown: last, metres: first }
    : { shown: first, metres: last };
}

function provenUnit(rows: TableRow[], readShown: ReadNumber, readMetres: ReadNumber): number | undefined {
  for (const row of rows) {
    const ratio = (readMetres(row) ?? NaN) / (readShown(row) ?? NaN);
    const unit = Object.values(metresByDistanceUnit).find((metres) => Math.abs(ratio / metres - 1) < 0.02);
    if (unit) return unit;
  }
  return undefined;
}
