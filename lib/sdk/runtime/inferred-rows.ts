import { stringifyJson } from '../http/json.ts';
import type { ColumnType, Row } from '../pipe.ts';
import { maxColumns, type Declaration, type RowEncoder } from './encoder.ts';
import { fieldToName } from './names.ts';
import { checkRow, isListOfText, isStorable, typeOfText, widen } from './value-types.ts';

interface Column {
  name: string;
  /** `,"name":` */
  label: string;
  type: ColumnType | undefined;
  isDeclared: boolean;
  isKey: boolean;
  /** It has held an integer that a float would round. */
  isLarge: boolean;
  lastRow: number;
  lastField: Field | undefined;
}

/** A place in the source's rows. Looking these up is what spares each row the work on names. */
interface Field {
  path: string;
  column: Column;
  children: Map<string, Field>;
}

const maxDepth = 16;
const dayMs = 86_400_000;
const takesNoNumber = new Set<ColumnType>(['date', 'timestamp', 'list']);
const needsEscape = /["\\\p{Cc}\p{Cs}]/u;

/** For rows as a source gives them: nested, named in any style, of types that nobody declared. */
export class InferredRows implements RowEncoder {
  readonly #declaration: Declaration;
  readonly #note: (message: string) => void;
  readonly #columnByName = new Map<string, Column>();
  readonly #fields = new Map<string, Field>();
  readonly #parts: string[] = [];
  #rowNumber = 0;
  #hasKey = false;

  constructor(declaration: Declaration, note: (message: string) => void) {
    this.#declaration = declaration;
    this.#note = note;
  }

  inferred(): Record<string, ColumnType> {
    const types: Record<string, ColumnType> = {};
    for (const { name, type, isDeclared } of this.#columnByName.values()) {
      if (type && !isDeclared) types[name] = type;
    }
    return types;
  }

  rowToJson(row: Row): string {
    const { name, key } = this.#declaration;
    checkRow(name, row);
    this.#rowNumber++;
    this.#hasKey = false;
    this.#parts.length = 0;
    this.#flatten(row, undefined, 1);
    // The same content must read the same, in whatever order the source lists its fields.
    if (key.length === 0) this.#parts.sort();
    // Rows without a key would all overwrite each other.
    else if (!this.#hasKey) throw new Error(`a row of ${name} has no value for its key (${key.join(', ')})`);
    return `{${this.#parts.join('').slice(1)}}`;
  }

  #flatten(object: Row, parent: Field | undefined, depth: number): void {
    const fields = parent?.children ?? this.#fields;
    for (const name in object) {
      const value = object[name];
      if (value === null || value === undefined) continue;
      const field = fields.get(name) ?? this.#addField(name, parent);
      const { column } = field;
      if (isNested(value) && !column.isDeclared && depth < maxDepth) {
        this.#flatten(value, field, depth + 1);
        continue;
      }
      if (column.lastField !== field) this.#changeField(column, field);
      column.lastRow = this.#rowNumber;
      if (column.isKey) this.#hasKey = true;
      this.#parts.push(column.label + this.#valueToJson(column, value));
    }
  }

  #addField(name: string, parent: Field | undefined): Field {
    const columnName = parent ? `${parent.column.name}__${fieldToName(name)}` : fieldToName(name);
    const column = this.#columnByName.get(columnName) ?? this.#addColumn(columnName);
    const field = { path: parent ? `${parent.path}.${name}` : name, column, children: new Map() };
    (parent?.children ?? this.#fields).set(name, field);
    return field;
  }

  #addColumn(name: string): Column {
    const { name: resource, key, columns } = this.#declaration;
    if (this.#columnByName.size >= maxColumns) {
      const cure = 'declare an object whose names are data as a text column';
      throw new Error(`${resource} has more than ${maxColumns} columns, such as ${name}; ${cure}`);
    }
    const isDeclared = Object.hasOwn(columns, name);
    const column: Column = {
      name,
      label: `,"${name}":`,
      type: isDeclared ? columns[name] : undefined,
      isDeclared,
      isKey: key.includes(name),
      isLarge: false,
      lastRow: 0,
      lastField: undefined,
    };
    this.#columnByName.set(name, column);
    return column;
  }

  #changeField(column: Column, field: Field): void {
    if (column.lastField) {
      const paths = [column.lastField.path, field.path].sort().join('" and "');
      const clash = `fields "${paths}" of ${this.#declaration.name} both become the column ${column.name}`;
      if (column.lastRow === this.#rowNumber) throw new Error(`the ${clash}; rename one`);
      this.#note(`The ${clash}. No row had both.`);
    }
    column.lastField = field;
  }

  #valueToJson(column: Column, value: unknown): string {
    if (typeof value === 'string') {
      if (column.isDeclared) this.#checkDeclaredText(column, value);
      else if (column.type !== 'text') meet(column, typeOfText(value));
      return needsEscape.test(value) ? JSON.stringify(value.toWellFormed()) : `"${value}"`;
    }
    if (typeof value === 'number') {
      const isExact = Number.isSafeInteger(value);
      if (!isExact && column.isKey && Number.isInteger(value)) {
        throw this.#misfit(column, `${value}, which has lost digits (read it with parseJson),`);
      }
      const type = meet(column, isExact ? 'integer' : 'float');
      const isFlag = value === 0 || value === 1;
      if (!isStorable(value, type) || takesNoNumber.has(type) || (type === 'boolean' && !isFlag)) {
        throw this.#misfit(column, value);
      }
      return `${value}`;
    }
    if (typeof value === 'boolean') {
      meet(column, 'boolean');
      return `${value}`;
    }
    if (typeof value === 'bigint') {
      column.isLarge ||= !Number.isSafeInteger(Number(value));
      meet(column, BigInt.asIntN(64, value) === value ? 'integer' : 'text');
      return `"${value}"`;
    }
    if (typeof value !== 'object') throw this.#misfit(column, `a ${typeof value}`);
    if (value instanceof Date) {
      meet(column, 'timestamp');
      if (Number.isNaN(value.getTime())) throw this.#misfit(column, 'an invalid date');
      if (column.type === 'date' && value.getTime() % dayMs !== 0) {
        throw this.#misfit(
          column,
          `${value.toISOString()}, whose day depends on the zone (use instantToLocalDate),`,
        );
      }
    } else if (!Array.isArray(value) && !isNested(value)) {
      throw this.#misfit(column, `a ${Object.prototype.toString.call(value).slice(8, -1)}`);
    } else meet(column, isListOfText(value) ? 'list' : 'text');
    return stringifyJson(value);
  }

  /** Without a word, the database would round a fraction, take 05-01-26 for the year 5, and a bare time for UTC. */
  #checkDeclaredText(column: Column, text: string): void {
    if (column.type === 'integer' && !/^[+-]?\d+$/.test(text)) throw this.#misfit(column, `"${text}"`);
    if ((column.type === 'date' || column.type === 'timestamp') && !/^\d{4}[-/]\d\d?[-/]\d/.test(text)) {
      throw this.#misfit(column, `"${text}", which does not begin with YYYY-MM-DD,`);
    }
    if (column.type === 'timestamp' && !/:\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$/.test(text)) {
      throw this.#misfit(column, `"${text}", which has no offset,`);
    }
  }

  #misfit({ name, type }: Column, what: unknown): Error {
    return new Error(
      `it gave ${what} for the ${type ? `${type} ` : ''}column ${this.#declaration.name}.${name}`,
    );
  }
}

function meet(column: Column, seen: ColumnType): ColumnType {
  if (column.type && (column.type === seen || column.isDeclared)) return column.type;
  const type = widen(column.type ?? seen, seen);
  return (column.type = type === 'float' && column.isLarge ? 'text' : type);
}

function isNested(value: unknown): value is Row {
  if (typeof value !== 'object' || Array.isArray(value)) return false;
  return (
    Object.getPrototypeOf(value) === Object.prototype ||
    Object.prototype.toString.call(value) === '[object Object]'
  );
}
