import type { DuckDBConnection } from '@duckdb/node-api';
import type { FileCounts } from '../../../lib/contracts/store.ts';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { quoteName, sameValues } from '../sql.ts';

export const noCounts: FileCounts = { added: 0, changed: 0, unchanged: 0, forgotten: 0, repeated: 0 };

export interface Counting {
  files: string[];
  shape: TableShape;
  /** The stored rows, as a subquery named `held`. */
  held: string;
  barred: string | undefined;
}

/** What each file would have done in a write of its own, in turn. Reads `proposed`, whose rows name their `_file`. */
export async function countByFile(
  connection: DuckDBConnection,
  { files, shape, held, barred = 'false' }: Counting,
): Promise<FileCounts[]> {
  const key = shape.key.map(quoteName).join(', ');
  const whole = (side: string): string =>
    `row(${Object.keys(shape.columns)
      .map((name) => `${side}.${quoteName(name)}`)
      .join(', ')})`;
  const result = await connection.runAndReadAll(`
    WITH last_of_file AS (
      SELECT *, rowid AS _row, (${barred}) AS _barred, count() OVER same AS _copies FROM proposed
      WINDOW same AS (PARTITION BY ${key}, _file) QUALIFY rowid = max(rowid) OVER same
    ), stepped AS (
      SELECT *, lag(${whole('last_of_file')}) OVER (PARTITION BY ${key} ORDER BY _row) AS _earlier FROM last_of_file
    ), judged AS (
      SELECT _file, _copies, CASE
        WHEN _barred THEN 'forgotten'
        WHEN _earlier IS NULL AND _held IS NULL THEN 'added'
        WHEN coalesce(_earlier, ${whole('held')}) IS DISTINCT FROM ${whole('stepped')} THEN 'changed'
        ELSE 'unchanged' END AS fate
      FROM stepped LEFT JOIN ${held} ON ${sameValues(shape.key, 'held', 'stepped')}
    )
    SELECT _file, fate, count(), sum(_copies - 1) FROM judged GROUP BY ALL`);
  const countsByFile = new Map(files.map((file) => [file, { ...noCounts }]));
  for (const [file, fate, keys, copies] of result.getRows()) {
    const counts = countsByFile.get(String(file)) as FileCounts;
    counts[fate as keyof FileCounts] += Number(keys);
    counts[fate === 'forgotten' ? 'forgotten' : 'repeated'] += Number(copies);
  }
  return [...countsByFile.values()];
}
