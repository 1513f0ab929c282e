import type { QueryValue } from './browser/host.ts';
import type { QueryResult, ResultColumn } from './browser/query-result.ts';
import { DataType, Int64, Precision, tableFromIPC, Vector } from 'apache-arrow';

/** The answer of `POST /api/query` as plain rows, for a ui. Apart from the rest, since Arrow is large. */
export function arrowToRows(stream: Uint8Array): unknown[] {
  const table = tableFromIPC(stream);
  const columns = table.schema.fields.map(({ name }, index) => ({
    name,
    values: vectorToValues(table.getChildAt(index)),
  }));
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(columns.map(({ name, values }) => [name, values[row]])),
  );
}

/** The same answer left in its columns, for one too large to turn into rows. A value is read when it is asked for. */
export function arrowToResult(stream: Uint8Array): QueryResult {
  const table = tableFromIPC(stream);
  const { fields } = table.schema;
  const readers = fields.map((_, index) => vectorToReader(table.getChildAt(index) as Vector));
  return {
    columns: fields.map(({ name, type }) => ({ name, kind: kindOf(type) })),
    rowCount: table.numRows,
    isCut: false,
    valueAt(row, column) {
      try {
        return readers[column]?.(row) ?? null;
      } catch {
        return '(a date too far away to show)';
      }
    },
  };
}

function kindOf(type: DataType): ResultColumn['kind'] {
  if (DataType.isInt(type) || DataType.isFloat(type) || DataType.isDecimal(type)) return 'number';
  if (DataType.isDate(type)) return 'date';
  return DataType.isTimestamp(type) ? 'timestamp' : 'text';
}

/** Unlike a row's value, a time keeps its microseconds and its lack of a zone. */
function vectorToReader(vector: Vector): (row: number) => QueryValue {
  const type: DataType = vector.type;
  const reading =
    <Cell>(cells: Vector, convert: (cell: Cell) => QueryValue) =>
    (row: number): QueryValue => {
      const cell: Cell | null = cells.get(row) ?? null;
      return cell === null ? null : convert(cell);
    };
  if (DataType.isTimestamp(type)) {
    const counts = new Vector(vector.data.map((chunk) => chunk.clone(new Int64())));
    return reading(counts, (count: bigint) => countToTime(count, type.unit * 3) + (type.timezone ? 'Z' : ''));
  }
  if (DataType.isFloat(type) && type.precision === Precision.SINGLE) return reading(vector, shortestSingle);
  if (DataType.isBinary(type)) return reading(vector, bytesToText);
  return reading(vector, (cell) => cellToValue(cell, type));
}

function countToTime(count: bigint, digits: number): string {
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((count % perSecond) + perSecond) % perSecond;
  const whole = new Date(Number((count - fraction) / perSecond) * 1000).toISOString().slice(0, -5);
  return fraction === 0n ? whole : `${whole}.${String(fraction).padStart(digits, '0').replace(/0+$/, '')}`;
}

function shortestSingle(value: number): number {
  const rounded = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return rounded.find((candidate) => Math.fround(candidate) === value) ?? value;
}

function bytesToText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
}

function vectorToValues(vector: Vector | null): QueryValue[] {
  return vector ? Array.from(vector, (cell: unknown) => cellToValue(cell, vector.type)) : [];
}

function cellToValue(cell: unknown, type: DataType): QueryValue {
  if (cell === null || cell === undefined) return null;
  if (DataType.isDate(type)) return new Date(Number(cell)).toISOString().replace(/T.*/, '');
  if (DataType.isTimestamp(type)) return new Date(Number(cell)).toISOString();
  if (DataType.isDecimal(type)) return placePoint(String(cell), type.scale);
  if (cell instanceof Vector) return vectorToValues(cell);
  if (typeof cell === 'bigint') return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  return typeof cell === 'number' || typeof cell === 'boolean' ? cell : String(cell);
}

/** Arrow gives a decimal as its unscaled integer. */
function placePoint(unscaled: string, scale: number): string {
  const sign = unscaled.startsWith('-') ? '-' : '';
  const digits = unscaled.slice(sign.length).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${sign}${digits.slice(0, point)}${fraction && '.'}${fraction}`;
}
