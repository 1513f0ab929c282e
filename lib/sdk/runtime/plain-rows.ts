import type { ColumnType, Row } from '../pipe.ts';
import type { Declaration, RowEncoder } from './encoder.ts';
import { validName } from './names.ts';
import { checkRow, isListOfText, isStorable } from './value-types.ts';

/** For rows that are flat and well named already. */
export class PlainRows implements RowEncoder {
  readonly #resource: string;
  readonly #declared: Map<string, ColumnType>;
  readonly #inferred = new Map<string, ColumnType>();

  constructor({ name, key, columns }: Declaration) {
    const undeclared = key.find((column) => !Object.hasOwn(columns, column));
    if (undeclared) throw new Error(`the key of ${name} has the undeclared column ${undeclared}`);
    this.#resource = name;
    this.#declared = new Map(Object.entries(columns));
  }

  inferred(): Record<string, ColumnType> {
    return Object.fromEntries(this.#inferred);
  }

  rowToJson(row: Row): string {
    checkRow(this.#resource, row);
    let hasBigInt = false;
    for (const column in row) {
      const value = row[column];
      if (value === null || value === undefined) continue;
      const type = this.#declared.get(column) ?? this.#infer(column, value);
      if (typeof value === 'bigint') hasBigInt = true;
      else if (typeof value === 'number' && !isStorable(value, type)) {
        throw new Error(`it gave ${value} for the ${type} column ${this.#resource}.${column}`);
      }
    }
    return hasBigInt ? JSON.stringify(row, bigIntToText) : JSON.stringify(row);
  }

  #infer(column: string, value: unknown): ColumnType {
    const known = this.#inferred.get(column);
    if (!known && !validName.test(column)) {
      throw new Error(`${this.#resource} has the field "${column}", but names take only a-z, digits and _`);
    }
    const seen = typeOfValue(value);
    const type = known && known !== seen ? 'text' : seen;
    if (type !== known) this.#inferred.set(column, type);
    return type;
  }
}

function typeOfValue(value: unknown): ColumnType {
  // Whole numbers too: the next file may have a fraction in the same field.
  if (typeof value === 'number') return 'float';
  if (typeof value === 'bigint') return 'integer';
  if (typeof value === 'boolean') return 'boolean';
  if (value instanceof Date) return 'timestamp';
  return isListOfText(value) ? 'list' : 'text';
}

function bigIntToText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}
