import type { DuckDBConnection } from '@duckdb/node-api';
import { messageOf } from '../../lib/errors.ts';
import { assertSingleSelect } from './query/guard.ts';
import { quoteName } from './sql.ts';

/**
 * Creates `metrics.*` from the rows of `config.views`, and returns the reason for each view that could not be.
 * Views may read one another, so it goes round until a round creates none.
 */
export async function createViews(connection: DuckDBConnection): Promise<Map<string, string>> {
  const rows = (
    await connection.runAndReadAll('SELECT name, sql FROM config.views ORDER BY name DESC')
  ).getRows();
  const sqlByName = new Map(rows.map(([name, sql]) => [String(name), String(sql)]));
  const faultByName = new Map<string, string>();
  for (let before = Infinity; sqlByName.size < before;) {
    before = sqlByName.size;
    for (const [name, sql] of sqlByName) {
      try {
        await assertSingleSelect(connection, sql);
        await connection.run(`CREATE OR REPLACE VIEW metrics.${quoteName(name)} AS ${sql}`);
        sqlByName.delete(name);
        faultByName.delete(name);
      } catch (error) {
        faultByName.set(name, messageOf(error));
      }
    }
  }
  return faultByName;
}
