import type { QueryValue } from './browser/host.ts';
import { DataType, tableFromIPC, Vector } from 'apache-arrow';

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
