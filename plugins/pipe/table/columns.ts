import { InputError, type FileContext } from '@shenas/sdk';
import {
  askDecimalMark,
  decimalReader,
  foldText,
  givenDecimalMark,
  provenDecimalMark,
  quoteCell,
  type Cell,
  type DecimalMark,
} from '@shenas/sdk/tables';
import { readCell, secondsIn, type Written } from './cells.ts';
import { isTimeOfDay, secondsPerLeadingUnit } from './durations.ts';
import { rowNumberHeading, wholeCountWord } from './vocabulary.ts';

export type Reading = Pick<FileContext, 'options' | 'note'>;

export interface Column {
  metric: string;
  /** One for each dated row. */
  cells: Cell[];
}

export interface Series {
  metric: string;
  /** One for each dated row; null is a gap. */
  values: (number | null)[];
  kind: 'number' | 'answer' | 'percent';
}

export type Parsed = Column & { written: Written[] };

/** The columns that hold numbers, durations or yes and no. The others are named in a note. */
export function readColumns(columns: Column[], reading: Reading): Series[] {
  const parsed = columns
    .map((column) => ({ ...column, written: column.cells.map(({ text }) => readCell(text)) }))
    .filter(({ written }) => written.some(({ kind }) => kind !== 'blank'));
  const byFault = Map.groupBy(parsed, whyLeftOut);
  for (const [why, some] of byFault)
    if (why) reading.note(`Columns left out as ${why}: ${listed(some.map(({ metric }) => metric))}.`);
  const kept = byFault.get(undefined) ?? [];
  const markOfTable = (): DecimalMark | undefined => {
    const marks = new Set(kept.map((column) => provenDecimalMark(numberCells(column))).filter(Boolean));
    return marks.size === 1 ? [...marks][0] : undefined;
  };
  return kept.map((column) => readColumn(column, markOfTable, reading));
}

export function listed(items: (string | number)[]): string {
  return `${items.slice(0, 12).join(', ')}${items.length > 12 ? ', …' : ''}`;
}

function whyLeftOut(column: Parsed): string | undefined {
  const count = (...kinds: Written['kind'][]): number =>
    column.written.filter(({ kind }) => kinds.includes(kind)).length;
  if (count('text') > count('number', 'pair', 'duration', 'answer', 'clock')) {
    const isUncalculated = column.cells.some(({ text }) => text === '#UNCALCULATED!');
    return isUncalculated ? 'formulas with no saved result (open the workbook and save it)' : 'text';
  }
  if (rowNumberHeading.test(foldText(column.metric))) return 'ids';
  return isTimeOfDay(column)
    ? 'times of day (a heading with "duration" makes them lengths of time)'
    : undefined;
}

function numberCells({ cells, written }: Parsed): Cell[] {
  return written.flatMap((cell, row) =>
    cell.kind === 'number' ? [{ line: cells[row]?.line ?? 0, text: cell.number }] : [],
  );
}

function readColumn(column: Parsed, markOfTable: () => DecimalMark | undefined, reading: Reading): Series {
  const { metric, cells, written } = column;
  const readDecimal = decimalReader(
    numberCells(column),
    (doubtful) =>
      givenDecimalMark(reading.options) ??
      markOfCount(metric, doubtful) ??
      markOfTable() ??
      askDecimalMark(doubtful),
  );
  const units = [
    ...new Set(written.flatMap((cell) => (cell.kind === 'number' && cell.unit ? [cell.unit] : []))),
  ];
  const hasLengths = written.some(({ kind }) => kind === 'pair' || kind === 'duration');
  const isTime = hasLengths || (units.length > 1 && units.every(secondsIn));
  assertOneUnit(column, isTime ? units.filter((unit) => !secondsIn(unit)) : units, isTime ? 0 : 1);
  const wanted = secondsIn(foldText(metric).replace(/\b(h?h mm( ss)?|m?m ss)\b/, '')) ?? 60;
  let leading: number | undefined;
  const leadingSeconds = (row: number): number => (leading ??= secondsPerLeadingUnit(column, row, reading));
  const isNumeric = isTime || written.some(({ kind }) => kind === 'number');
  const isZeroOrOne = numberCells(column).every(({ text }) => /^[01]$/.test(text)) && !isTime;
  const isCross = (row: number): boolean => /^x$/i.test(cells[row]?.text ?? '');
  // An x ticks a box, unless the column has ticks as well.
  const isCrossNo =
    cells.some(({ text }) => /^[✓✔✅☑]/u.test(text)) && written.some((_, row) => isCross(row));
  if (isCrossNo) reading.note(`Beside the ticks of ${metric}, an x was read as no.`);

  const values = written.map((cell, row) => {
    if (cell.kind === 'answer')
      return isZeroOrOne ? Number(cell.isYes && !(isCrossNo && isCross(row))) : undefined;
    if (cell.kind === 'duration') return cell.seconds / wanted;
    if (cell.kind === 'pair') return ((cell.sixtieths / 60) * leadingSeconds(row)) / wanted;
    if (cell.kind !== 'number') return cell.kind === 'blank' ? null : undefined;
    const value = Number(
      `${readDecimal({ line: cells[row]?.line ?? 0, text: cell.number })}e${cell.exponent}`,
    );
    return isTime && value !== 0 ? (value * (secondsIn(cell.unit) ?? leadingSeconds(row))) / wanted : value;
  });
  if (isTime) reading.note(`${metric} is in ${{ 1: 'seconds', 3600: 'hours' }[wanted] ?? 'minutes'}.`);
  const unread = cells.filter((_, row) => values[row] === undefined);
  if (unread.length > 0) {
    const places = unread.slice(0, 13).map(({ line, text }) => `${quoteCell(text)} on line ${line}`);
    reading.note(
      `Cells of ${metric} that are no numbers were left as gaps: ${unread.length} (${listed(places)}).`,
    );
  }
  const kind = units[0] === '%' ? 'percent' : isNumeric ? 'number' : 'answer';
  return { metric, values: values.map((value) => value ?? null), kind };
}

function markOfCount(metric: string, { text }: Cell): DecimalMark | undefined {
  if (!wholeCountWord.test(foldText(metric))) return undefined;
  return text.includes(',') ? '.' : ',';
}

function assertOneUnit({ metric, cells, written }: Parsed, units: string[], allowed: number): void {
  const singular = (unit: string): string => unit.replace(/(?<=..)s$/, '');
  const stranger = units.find((unit) => allowed === 0 || singular(unit) !== singular(units[0] ?? ''));
  const cell =
    stranger && cells[written.findIndex((each) => each.kind === 'number' && each.unit === stranger)];
  if (!cell) return;
  throw new InputError(
    `Line ${cell.line}: ${quoteCell(cell.text)} is in another unit than the other values of ${metric}`,
    'Write a column in one unit, or give each unit a column',
  );
}
