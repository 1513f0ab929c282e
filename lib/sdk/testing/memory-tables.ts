import { parseJson, stringifyJson } from '../http/json.ts';
import type { ColumnType, Row } from '../pipe.ts';
import type { Shape } from '../runtime/encoder.ts';
import type { Batch } from '../runtime/run-resources.ts';
import { settleShape } from '../runtime/settle-shape.ts';
import { widen } from '../runtime/value-types.ts';

export interface Tables {
  /** By resource. Each row has every column, null where it had no value. */
  tables: Record<string, Row[]>;
  shapes: Record<string, Shape>;
}

/** Does to rows in memory what the store does to a raw table. */
export function applyBatch({ tables, shapes }: Tables, batch: Batch, lines: string): void {
  const { name, key, mode } = batch;
  const before = own(shapes, name)?.columns ?? {};
  const shape = settleShape(batch, before, lines === '');
  if (!shape) return;
  const columns = { ...before };
  for (const [column, type] of Object.entries(shape.columns))
    columns[column] = widen(own(before, column) ?? type, type);

  const given = lines.split('\n').slice(0, -1).map(parseJson) as Row[];
  const rowByKey = new Map<string, Row>();
  for (const row of [...(mode === 'replace' ? [] : (own(tables, name) ?? [])), ...given]) {
    const typed = Object.entries(columns).map(([column, type]) => [column, asType(own(row, column), type)]);
    const stored = Object.fromEntries(typed) as Row;
    rowByKey.set(stringifyJson(key.map((column) => stored[column])), stored);
  }
  tables[name] = [...rowByKey.values()];
  shapes[name] = { key, columns };
}

function asType(value: unknown, type: ColumnType): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value !== 'string') return type === 'text' || type === 'decimal' ? stringifyJson(value) : value;
  if (type === 'integer') return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
  return type === 'float' ? Number(value) : value;
}

/** A column may be called `constructor`. */
function own<Value>(values: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}
