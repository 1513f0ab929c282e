import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { identifier } from '../../../lib/contracts/tables.ts';
import type { ColumnType, Resource, Row } from '../../../lib/sdk/pipe.ts';
import { stagedResource, type StagedResource } from './protocol.ts';

const flushCharacters = 512 * 1024;

export interface Staging {
  folder: string;
  maxCharacters: number;
  /** A sign of life. */
  onRows(): void;
}

/** Writes a resource's rows as NDJSON. The pipe is asked for more only as fast as the disk takes them. */
export async function stageResource(
  resource: Resource,
  { folder, maxCharacters, onRows }: Staging,
): Promise<StagedResource> {
  const { name, mode, shape } = checkDeclaration(resource);
  const columns = new Columns(name, shape.columns);
  const file = await open(join(folder, `${name}.ndjson`), 'w', 0o600);
  try {
    let pending = '';
    let written = 0;
    for await (const batch of resource.rows()) {
      for (const row of Array.isArray(batch) ? batch : [batch]) {
        pending += `${columns.rowToJson(row)}\n`;
        if (pending.length < flushCharacters) continue;
        written += pending.length;
        if (written > maxCharacters) throw new Error(`${name} gave far more rows than the file can hold`);
        await file.appendFile(pending);
        pending = '';
        onRows();
      }
      onRows();
    }
    await file.appendFile(pending);
  } finally {
    await file.close();
  }
  return { name, mode, shape: { key: shape.key, columns: columns.types() } };
}

function checkDeclaration({ name, mode, key, columns }: Resource): StagedResource {
  const parsed = stagedResource.safeParse({ name, mode, shape: { key, columns } });
  if (!parsed.success) {
    const faults = parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
    throw new Error(`its resource "${name}" is declared wrongly: ${faults.join('; ')}`);
  }
  const undeclared = key.find((column) => !Object.hasOwn(columns, column));
  if (undeclared) throw new Error(`the key of ${name} has the undeclared column ${undeclared}`);
  return parsed.data;
}

/** Checks rows against the declared columns, and learns the types of the others. */
class Columns {
  readonly #resource: string;
  readonly #declared: Map<string, ColumnType>;
  readonly #inferred = new Map<string, ColumnType>();

  constructor(resource: string, declared: Record<string, ColumnType>) {
    this.#resource = resource;
    this.#declared = new Map(Object.entries(declared));
  }

  types(): Record<string, ColumnType> {
    return Object.fromEntries([...this.#declared, ...this.#inferred]);
  }

  rowToJson(row: Row): string {
    if (typeof row !== 'object' || row === null || Array.isArray(row)) {
      throw new Error(`${this.#resource} gave a row that is not an object`);
    }
    let hasBigInt = false;
    for (const column in row) {
      const value = row[column];
      if (value === null || value === undefined) continue;
      const type = this.#declared.get(column) ?? this.#infer(column, value);
      if (typeof value === 'bigint') hasBigInt = true;
      // JSON would turn NaN into null, and the database would round a fraction, both without a word.
      else if (
        typeof value === 'number' &&
        !(type === 'integer' ? Number.isInteger(value) : Number.isFinite(value))
      ) {
        throw new Error(`it gave ${value} for the ${type} column ${this.#resource}.${column}`);
      }
    }
    return hasBigInt ? JSON.stringify(row, bigIntToText) : JSON.stringify(row);
  }

  #infer(column: string, value: unknown): ColumnType {
    const known = this.#inferred.get(column);
    if (!known && !identifier.safeParse(column).success) {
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
  return Array.isArray(value) && value.every((item) => typeof item === 'string') ? 'list' : 'text';
}

function bigIntToText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}
