import type { ColumnType } from '../pipe.ts';

const isoDate = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])/;
/** Only what the database keeps whole: it has an offset, and no more than microseconds. */
const isoTime = /^.{10}[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?(?:Z|[+-](?:0\d|1[0-4]):?[0-5]\d)$/;

export function typeOfText(text: string): 'date' | 'timestamp' | 'text' {
  if (!isoDate.test(text)) return 'text';
  const day = Number(text.slice(8, 10));
  if (day > 28 && new Date(text.slice(0, 10)).getUTCDate() !== day) return 'text';
  if (text.length === 10) return 'date';
  return isoTime.test(text) ? 'timestamp' : 'text';
}

/** The store's own rule for a column that meets two types. */
export function widen(left: ColumnType, right: ColumnType): ColumnType {
  if (left === right) return left;
  return [left, right].every((type) => type === 'integer' || type === 'float') ? 'float' : 'text';
}

export function isListOfText(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

export function checkRow(resource: string, row: unknown): void {
  if (typeof row !== 'object' || row === null || Array.isArray(row)) {
    throw new Error(`${resource} gave a row that is not an object`);
  }
}

/** JSON would turn NaN into null, and the database would round a fraction, both without a word. */
export function isStorable(value: number, type: ColumnType): boolean {
  return type === 'integer' ? Number.isInteger(value) : Number.isFinite(value);
}
