import type { ColumnType } from '../pipe.ts';
import type { Shape } from './encoder.ts';
import type { Batch } from './run-resources.ts';
import { widen } from './value-types.ts';

/**
 * The shape to write a batch with, given the columns that its table has. A column of text stays text even where
 * this batch's values all look like dates, or the same row would be stored differently from one sync to the next.
 * Null when there is neither a table nor a row to tell the type of its key.
 */
export function settleShape(
  { name, key, declared, inferred }: Omit<Batch, 'bookmark'>,
  stored: Record<string, ColumnType>,
  isEmpty: boolean,
): Shape | null {
  const storedTypes = new Map(Object.entries(stored));
  const types = new Map(Object.entries(declared));
  for (const [column, seen] of Object.entries(inferred)) {
    const before = storedTypes.get(column);
    const type =
      before === 'decimal' && widen(seen, 'float') === 'float' ? before : widen(before ?? seen, seen);
    if (before && type !== before && key.includes(column)) {
      const cure = 'declare its type in a resource of another name';
      throw new Error(
        `the key ${name}.${column} is stored as ${before}, but now has ${seen} values; ${cure}`,
      );
    }
    types.set(column, type);
  }
  for (const column of key.filter((each) => !types.has(each))) {
    const before = storedTypes.get(column);
    if (before) types.set(column, before);
    else if (isEmpty) return null;
    else
      throw new Error(`no row of ${name} has a value for ${column}, which is in its key; declare its type`);
  }
  return { key, columns: Object.fromEntries(types) };
}
